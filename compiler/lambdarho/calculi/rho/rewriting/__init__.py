"""The calculi as the papers print them: their terms, rewrite rules, traces and derivations."""
