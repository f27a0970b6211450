"""How nbval runs the notebooks."""

import os
import sys
import tempfile
from importlib.util import find_spec

# The food web needs the sampler, which some computers cannot have.
collect_ignore_glob = [] if find_spec("numpyro") else ["notebooks/*food_web*", "lib/*/sampler.py"]
collect_ignore = ["lib/piscivore/__main__.py"]
sys.modules.setdefault("rfc3987_syntax", None)  # as the command does: it takes seconds to import


def pytest_configure(config):
    """One cleared kernel serves all of a worker's notebooks, since most of a short one's time is imports."""
    if not config.getoption("nbval", False):
        return
    # The app's notebook lists the user's studies, which are none of a test's business.
    studies = tempfile.TemporaryDirectory(prefix="piscivore-studies-")
    config.add_cleanup(studies.cleanup)
    os.environ["PISCIVORE_STUDIES"] = studies.name

    from nbval import plugin

    from piscivore.run.kernels import CLEAR

    start, warm = plugin.RunningKernel, []

    def kernel_in(name, cwd, **options):
        if not (warm and warm[-1].is_alive()):
            warm.append(start(name, cwd=cwd, **options))
            config.add_cleanup(warm[-1].stop)
            warm[-1].stop = lambda: None
        cleared = warm[-1].execute_cell_input(f"import os; os.chdir({cwd!r})\n{CLEAR}")
        warm[-1].await_reply(cleared, timeout=600)
        return warm[-1]

    plugin.RunningKernel = kernel_in
