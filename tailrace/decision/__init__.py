"""What to do about each job: its year in the plan, its range, its action, and the plan's totals.

`programme` chooses the jobs and their years. `appraisal` then values each job in its year, which
gives the one row that every page and table shows. `portfolio` adds those rows up.
"""
