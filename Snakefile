# `snakemake` reproduces the papers. Or name one of them, `validation` or `robustness`.

import sys
from pathlib import Path

from crowdcore.pipeline.session import Session, request
from crowdcore.pipeline.targets import TARGETS, default_targets

RESULTS = str(config.get("results", "results"))
STORE = Path(RESULTS, "store")
JOB = "{sys.executable:q} -P -m crowdcore.pipeline.job {RESULTS:q} {wildcards.key} {threads}"
orders = Session(workflow, RESULTS)


wildcard_constraints:
    key="[0-9a-f]+",


rule all:
    default_target: True
    input:
        orders.target(default_targets),


include: "workflow/rules/targets.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/render.smk"


onstart:
    orders.start()


onsuccess:
    orders.succeed()


onerror:
    orders.fail()
