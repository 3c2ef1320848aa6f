import pytest
from numpy.testing import assert_array_equal

from tests.series import EXAMPLES as FOLDER
from tests.series import example
from workbench import results
from workbench.examples import EXAMPLES
from workbench.state.analysis import example_dataset


def test_every_shipped_file_is_described():
    assert {path.stem for path in FOLDER.glob("*.csv")} == set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_loads_the_values_in_its_file(name):
    expected = example(name)
    assert_array_equal(
        results.series(example_dataset(name)), expected.loc[expected.first_valid_index() : expected.last_valid_index()]
    )
