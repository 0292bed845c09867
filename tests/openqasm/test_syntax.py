"""The parser takes what the reference parser takes, and groups operators as it does."""

import random
import re

import openqasm3
import pytest
from openqasm3 import ast

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Source
from lambdarho.openqasm import syntax
from lambdarho.openqasm.parser import parse

FORMS = [
    "const float [ 64 ] a = 1.5e-3 * ( 0x1F + 0b1_0 - 0o7 ) / .5 ;",
    "array [ uint [ 8 ] , 2 , 1 ] a = { { 1 } , { 2 , } } ;",
    "complex [ float ] z = 1 + 2im ;",
    "ctrl ( 2 ) @ inv @ pow ( 2 ) @ g ( a , b ) [ 4ns ] q [ 0 ] , r [ 1 : 2 : 3 ] , $4 ;",
    "negctrl @ gphase ( a ) q ;",
    "gate g ( a , b ) q , r { U ( a , 0 , b ) q ; gphase ( a ) ; }",
    "def f ( qubit [ 2 ] q , readonly array [ int , #dim = 1 ] a ) -> bit { return measure q ; }",
    "extern f ( int [ 4 ] , creg [ 2 ] ) -> bool ;",
    "for uint k in { 1 , 2 } if ( k > 1 ) break ; else { continue ; }",
    "for int k in [ 0 : 2 ] while ( ! a [ k ] ) a [ k ] = measure q ;",
    "switch ( a ) { case 1 , 2 { end ; } default { } }",
    "let a = q [ { 0 , 1 } ] ++ r [ : - 1 ] ;",
    "box [ 2us ] { delay [ durationof ( { x q ; } ) ] q ; barrier q , r ; reset q ; }",
    'creg c [ 2 ] ; measure q -> c [ 0 ] ; c <<= int [ 2 ] ( "01" ) ;',
    "input angle [ 8 ] a ; output bool b ; qreg q [ 2 ] ; stretch s ;",
]
# We also take a loop's variable without a type, as older exports have it, `gphase` as a name, and
# `++` outside `let`.
LENIENT = re.compile(r"^for k in|, gphase |^a = .*\+\+")
WORDS = sorted({word for form in FORMS for word in form.split()})


def theirs(text):
    """Only the grammar: the reference's tree builder has some rules of meaning too."""
    from antlr4 import CommonTokenStream, InputStream
    from antlr4.error.ErrorListener import ErrorListener
    from openqasm3.parser import qasm3Lexer, qasm3Parser

    class Strict(ErrorListener):
        def syntaxError(self, *_):
            raise ValueError

    lexer = qasm3Lexer(InputStream(text))
    parser = qasm3Parser(CommonTokenStream(lexer))
    for each in (lexer, parser):
        each.removeErrorListeners()
        each.addErrorListener(Strict())
    try:
        return bool(parser.program())
    except ValueError:
        return False


def ours(text):
    try:
        parse(Source.of(text, "test.qasm"), 3)
    except ProgramError:
        return False
    return True


def changed(form, rng):
    words = form.split()
    place = rng.randrange(len(words))
    words[place : place + rng.randint(0, 1)] = rng.sample(WORDS, rng.randint(0, 1))
    return " ".join(words)


@pytest.mark.parametrize("form", FORMS)
def test_both_take_the_same_texts(form):
    rng = random.Random(form)
    assert (ours(form), theirs(form)) == (True, True)
    for text in (changed(form, rng) for _ in range(40)):
        assert ours(text) == theirs(text) or (ours(text) and LENIENT.search(text)), text


def bracketed(node):
    match node:
        case syntax.Binary(_, sign, left, right):
            return bracketed(left), sign, bracketed(right)
        case ast.BinaryExpression():
            return bracketed(node.lhs), node.op.name, bracketed(node.rhs)
        case syntax.Unary(_, sign, operand):
            return sign, bracketed(operand)
        case ast.UnaryExpression():
            return node.op.name, bracketed(node.expression)
    return node.name


def test_both_group_operators_alike():
    rng, signs = random.Random(0), [sign.name for sign in ast.BinaryOperator]
    for _ in range(100):
        terms = [f"{rng.choice(['', '', '-', '!', '~'])} {name}" for name in "abcde"]
        text = "".join(f"{term} {rng.choice(signs)} " for term in terms) + "f;"
        (mine,), (other,) = parse(Source.of(text, "t"), 3), openqasm3.parse(text).statements
        assert bracketed(mine.expression) == bracketed(other.expression), text
