"""How the sandbox's people appear in messages."""


def shown(who):
    """`~Bo_Marsh1` as `Bo Marsh (~Bo_Marsh1)`."""
    return f"{who[1:-1].replace('_', ' ')} ({who})"
