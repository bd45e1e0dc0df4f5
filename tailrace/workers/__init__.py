"""What a worker process runs. It is in the library so that a worker imports no other package of
ours, and may have an ``assets`` or ``schemas`` of its owner's on its path.
"""
