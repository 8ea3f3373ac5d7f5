"""A port whose name, reason and error are full of markup."""

import json

from gate import check, write_port

MARKUP = '<img src=x onerror="document.title=1"></pre><script>document.title=1</script>'
HOSTILE = f"{MARKUP} | [a](b) ``` [bold]*x* & \x1b[31m\x00"


def check_hostile_port(folder):
    toml = f"""
        name = {json.dumps(HOSTILE)}
        [cases."weibull/st1"]
        call = "weibull_gof:statistic"
        kwargs = {{ test = "st1" }}
        [cases."weibull/st2"]
        call = "ported:f"
        [cases."weibull/rsb"]
        call = "weibull_gof:statistic"
        kwargs = {{ test = "rsb" }}
        reason = {json.dumps(HOSTILE)}
    """
    port = write_port(folder, toml, f"def f(x): raise RuntimeError({HOSTILE!r})")
    return check(folder, "--port", port, "--examples", 20)
