"""Run many projects, or one over seasons, leads and predictands: `jobs.plan`, then `running.run_batch`."""
