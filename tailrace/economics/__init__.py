"""What a job costs and earns, year by year, against running to failure.

Start at `valuation.cash_flows`. It takes a `Job` and a `Site`, and everything else here serves it.
"""
