"""The command `status`."""

from foodbank import words
from foodbank.cli import flags, output
from foodbank.cli.output import print_json, print_table, say

_STOCK: output.Columns = {
    "kind": ("Kind", str),
    "program": ("Program", str),
    "on_hand_lb": ("On hand lb", words.whole),
}
_COUNTIES: output.Columns = {
    "county": ("County", str),
    "pounds": ("Pounds", words.whole),
    "lb_per_person": ("Per person", words.amount),
    "against_network": ("Of the mean", words.percent),
    "short_lb": ("Short lb", words.whole),
    "needs": ("It needs", str),
}
_MOST_COUNTIES_SHOWN = 60  # Those furthest behind come first, and --json lists them all.


def status(home: flags.Home = None, as_json: flags.Json = False) -> None:
    """Show where each month stands, with counties, rounds, stock, refused files and warnings.

    Example: foodbank status
    """
    from foodbank.jobs.status import status as job

    found = job(flags.open_workspace(home))
    if as_json:
        print_json(found)
        return
    columns = {key: column for key, column in output.MONTHS.items() if key != "regime"}
    columns = {"period": columns["period"], "state": ("State", str), **columns}
    output.print_months(found["months"], columns)
    output.print_shipments(
        found["shipments"],
        {"period": columns["period"], "state": columns["state"], **output.SHIPMENTS},
    )
    if counties := found["counties"]:
        print_table(counties["rows"][:_MOST_COUNTIES_SHOWN], _COUNTIES)
        say("\n".join([*counties["findings"], ""]))
    if not found["months"]:
        say("No donations are stored yet. Put an export in inbox/donations and run `foodbank run`.")
    print_table(found["rounds"], output.ROUNDS)
    if found["deliveries"]:
        output.print_week(found["deliveries"])
    expiring = {
        "expiring_lb": (
            f"Expires before a round through {found['next_round_through']}",
            words.whole,
        )
    }
    print_table(found["stock"], {**_STOCK, **expiring})
    output.print_remarks(found)
    for reason in dict.fromkeys(found["refused"].values()):
        say(f"Refused, and holding up allocation:\n{reason}")
