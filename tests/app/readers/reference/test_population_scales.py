from app.readers.reference.files import read_reference


def reading_of(tmp_path, text):
    (tmp_path / "figures.csv").write_text(text)
    return read_reference(tmp_path / "figures.csv")


def test_a_heading_can_abbreviate_millions(tmp_path):
    reading = reading_of(tmp_path, "Country,Year,Population (m)\nGermany,2020,83.1")
    assert reading.figures["value"].tolist() == [83_100_000]


def test_a_population_too_small_for_its_country_gets_a_warning(tmp_path):
    rows = "population,AUS,2020,25.6\npopulation,TUV,2020,11000\npopulation,DEU,2020,83100000"
    (warning,) = reading_of(tmp_path, f"series,country,year,value\n{rows}").warnings
    assert "population of Australia:" in warning
