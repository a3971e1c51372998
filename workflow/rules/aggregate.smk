# The key in the path says whether the data are current, so time stamps are ignored.
rule aggregate:
    input:
        ancient(orders.needs),
    output:
        STORE / "data/{key}/seal.json",
    priority: lambda wildcards: orders[wildcards.key].priority
    resources:
        mem_mb=lambda wildcards, attempt: orders[wildcards.key].memory_limit(attempt),
        runtime=lambda wildcards, attempt: orders[wildcards.key].time_limit(attempt),
    shell:
        JOB
