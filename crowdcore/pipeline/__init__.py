"""What the workflow does: plan the missing work, do it in jobs, and publish the results."""
