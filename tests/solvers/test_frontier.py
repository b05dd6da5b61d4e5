import pytest

from tests import oracle


@pytest.mark.parametrize("block", range(4))
def test_small_forests_match_exhaustive_search(block):
    for seed in range(150 * block, 150 * (block + 1)):
        oracle.assert_exact(oracle.random_problem(seed, oracle.PRODUCT_FOREST, (1, 9)), "frontier")
