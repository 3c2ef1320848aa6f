import pytest

from tests.series import example


@pytest.fixture
def air_passengers():
    return example("air_passengers")


@pytest.fixture
def lake_huron():
    return example("lake_huron")
