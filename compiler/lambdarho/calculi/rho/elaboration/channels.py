"""`kraus(K0, K1, …)`"""

from collections.abc import Sequence

from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import linear, rounding, validity, value_errors
from lambdarho.calculi.rho.elaboration.coercions import as_matrix
from lambdarho.calculi.rho.elaboration.values import Item


def kraus(items: Sequence[Item], span: Span) -> t.Kraus:
    matrices = [as_matrix(item) for item in items]
    width = linear.width_of(matrices[0])
    for item, matrix in zip(items, matrices, strict=True):
        if (own := linear.width_of(matrix)) != width:
            raise value_errors.widths_differ("in one channel", own, item.span, width, items[0].span)
    written = [linear.dense(matrix, span) for matrix in matrices]
    try:
        operators = validity.nearest_channel(written)
    except validity.Invalid as invalid:
        if not (mended := rounding.channel(written)):
            raise value_errors.not_a_channel(invalid, span) from None
        operators = mended.taken(span)
    return t.Kraus(span, operators, tuple(range(width)))
