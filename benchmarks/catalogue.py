"""Every job, by name."""

from . import (
    bodies,
    buried,
    command,
    cone,
    cylinder,
    exported_dyadics,
    first_call,
    generated,
    integrals,
    mode_sums,
    moments,
    plane,
    prover,
    special_functions,
    sphere,
    sweeps,
    waves,
)

JOBS = {
    job.name: job
    for module in (
        prover,
        sphere,
        sweeps,
        waves,
        buried,
        plane,
        moments,
        cone,
        command,
        generated,
        special_functions,
        integrals,
        exported_dyadics,
        mode_sums,
        cylinder,
        bodies,
        first_call,
    )
    for job in module.JOBS
}
