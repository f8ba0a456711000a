"""How a run or a feature step can end, in ASlib's words."""

RUN_STATUSES = ("ok", "timeout", "memout", "not_applicable", "crash", "other")
STEP_STATUSES = ("ok", "timeout", "memout", "presolved", "crash", "other", "unknown")
