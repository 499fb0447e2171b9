import pytest

from tests.support import write


@pytest.fixture
def namesakes(site):
    """Three people are called Bo Marsh. Only the second has papers."""
    second = site.world.add_person("Bo Marsh", "Professor", institution="Kite College", number=2)
    site.world.add_person("Bo Marsh", "MS student", institution="Ladder Institute", number=3)
    site.world.add_person("Bo Marshall Marsh")
    site.qualify(second.id)
    return second


@pytest.fixture
def table():
    rows = (
        'title,authors,nominee\nKites,"Bo Marsh; Cy Fenn",Bo Marsh\nLadders,Dee Larch,Dee Larch\n'
    )
    return write("papers.csv", rows)
