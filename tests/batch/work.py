"""Work for other processes, which must be able to import it."""

import os
import time


def obey(order):
    """`order` is a path, named for what to do."""
    first_time = not order.exists()
    order.write_text(str(os.getpid()))
    if order.name == "die" or (order.name == "die once" and first_time):
        os._exit(9)
    if order.name == "hang":
        time.sleep(60)
    return "refused" if order.name == "refuse" else ""
