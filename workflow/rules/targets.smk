# A rule for each paper and each suite.
for target in TARGETS:

    rule:
        name:
            target
        input:
            orders.target(lambda target=target: [target]),


# Whatever `crowdcore run` or `crowdcore reproduce` was asked for.
rule requested:
    input:
        orders.target(lambda: request),
