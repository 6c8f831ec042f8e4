"""The crowd: Mesa agents plan each day, and a compiled kernel walks it."""

import inspect

# On import, Mesa's loggers inspect the stack. For each frame of the import machinery, `inspect`
# would search every loaded module, in vain: half a second in all. This tells it the answer.
for _name in ("importlib._bootstrap", "importlib._bootstrap_external"):
    inspect.modulesbyfile.setdefault(f"<frozen {_name}>", _name)
