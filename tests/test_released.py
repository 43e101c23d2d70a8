"""A program written against a release runs on every later one."""

import json

import pytest

from tests import interface

RELEASED = json.loads(interface.RELEASED.read_bytes())


def accepts(now, before):
    """Whether every call that suited the arguments `before` suits those that there are `now`."""
    in_order, in_order_before = (
        [word.rstrip("=") for word in each.partition("*")[0].split()] for each in (now, before)
    )
    named, named_before = ({w.rstrip("=") for w in each.split()} - {"*"} for each in (now, before))
    required, required_before = (
        {word for word in each.split() if not word.endswith(("=", "*"))} for each in (now, before)
    )
    keeps_order = in_order[: len(in_order_before)] == in_order_before
    return keeps_order and named >= named_before and required <= required_before


@pytest.mark.parametrize(
    ("now", "holds"),
    [
        ("a b= * c=", True),
        ("a= b= d= * e= c=", True),
        ("a b= c=", True),
        ("b= a * c=", False),
        ("a * b= c=", False),
        ("a b * c=", False),
        ("a b= * c= d", False),
        ("a b=", False),
    ],
)
def test_a_change_of_arguments_that_breaks_a_call_is_noticed(now, holds):
    assert accepts(now, "a b= * c=") == holds


def test_every_name_and_argument_is_still_there():
    now = interface.names()
    assert RELEASED["names"].keys() - now.keys() == set()
    assert [name for name, old in RELEASED["names"].items() if not accepts(now[name], old)] == []


def lost(part, now):
    missing = {key: set(old) - set(now[key]) for key, old in RELEASED[part].items()}
    return {key: own for key, own in missing.items() if own}


def test_every_flag_is_still_there():
    assert lost("flags", interface.flags()) == {}


def test_every_choice_and_role_is_still_there():
    assert lost("choices", interface.choices()) == {}


def test_every_table_and_column_is_still_there(tmp_path):
    assert lost("columns", interface.columns(tmp_path)) == {}
