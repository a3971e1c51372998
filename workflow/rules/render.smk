rule render:
    input:
        ancient(orders.needs),
    output:
        STORE / "pages/{key}/seal.json",
        report(
            directory(STORE / "pages/{key}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category=lambda wildcards: orders[wildcards.key].title,
            labels={"figure": "{figure}"},
        ),
    priority: lambda wildcards: orders[wildcards.key].priority
    resources:
        mem_mb=lambda wildcards, attempt: orders[wildcards.key].memory_limit(attempt),
        runtime=lambda wildcards, attempt: orders[wildcards.key].time_limit(attempt),
    params:
        captions=orders.captions,
    shell:
        JOB


# Stable names come last: results/<study>/, claims.csv and report.html.
rule publish:
    input:
        ancient(orders.needs),
    output:
        STORE / "work/{key}.publish",
    localrule: True
    shell:
        JOB
