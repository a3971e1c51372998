# Blocks of runs go to store/runs under names that hold their checksums, so the output is a receipt.
rule simulate:
    output:
        STORE / "work/{key}.simulate",
    priority: lambda wildcards: orders[wildcards.key].priority
    threads: lambda wildcards: orders[wildcards.key].threads
    resources:
        mem_mb=lambda wildcards, attempt: orders[wildcards.key].memory_limit(attempt),
        runtime=lambda wildcards, attempt: orders[wildcards.key].time_limit(attempt),
    shell:
        JOB
