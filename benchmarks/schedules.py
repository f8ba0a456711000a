"""The part of the shipped models that is set by design and not learnt: their guests."""

from portfolio.models import Guest, Limit


def _messages(above, most, **turns):
    """With the fallback, its turns would go to PerTuple even where the model prefers AllSol."""
    limits = Limit("cluster_space_share", most=0.5), Limit("log_separator_space_max", above, most)
    return Guest("btd(fallback=false)", limits=limits, group="decomposition", **turns)


GUESTS = {
    "minimal": (
        _messages(None, 16, share=1 / 3, first_seconds=0.5),
        # Past 16 bits btd seldom wins, and a first turn would make easy problems a third slower. Where it wins
        # nevertheless, it mostly needs a few tenths of a second, but it takes up to two seconds to give up.
        _messages(16, 40, share=1 / 15, first_seconds=0.1, after_seconds=1.5),
        # Past 40 it beats a search of some seconds on about one problem in fifty, so that is its share of the time.
        _messages(40, None, share=1 / 45, first_seconds=0.1, after_seconds=4.5),
    ),
}
