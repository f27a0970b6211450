"""The rules that hold for any fish, whichever question is asked of it."""

P_ABOVE_ONE_NOTE = "p is above 1: more than this fish is thought able to eat."


def p_above_one(who: str, highest_p: float) -> str:
    """Return the sentence that says that the fish named by `who` feed at a p above 1, up to `highest_p`."""
    return (
        f"The feeding level p is above 1 for {who}, up to {highest_p:.2f}: more than "
        "such fish are thought able to eat."
    )
