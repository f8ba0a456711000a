from features import *  # noqa: F403
