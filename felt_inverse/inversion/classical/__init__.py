"""The two published point-source searches, and the bootstrap that gives them regions."""

from felt_inverse.inversion.classical.solutions import by_bakun_wentworth, by_residual

__all__ = ["by_bakun_wentworth", "by_residual"]
