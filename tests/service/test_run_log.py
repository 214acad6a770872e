import pytest

from foodbank.service.run_log import in_the_forms_words

FIELDS = ("period", "skip_bad_rows")


@pytest.mark.parametrize(
    "message",
    [
        "Run `foodbank forget donations/a.csv --period 2024-03`.",
        "To be asked, run: foodbank map a.csv --period 2024-03",
        "Give a later --through.",
        'inbox/donations/a--period.csv: "--period-x" is not a number.',
    ],
)
def test_a_command_and_a_flag_that_the_form_lacks_stay_as_they_are(message):
    assert in_the_forms_words(message, FIELDS) == message


def test_a_flag_that_the_form_has_is_named_as_its_field():
    assert in_the_forms_words("Store the rest with --skip-bad-rows.", FIELDS) == (
        'Store the rest with "skip_bad_rows". The form under Run, Custom run has "skip_bad_rows".'
    )
