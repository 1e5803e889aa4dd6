//! A run of calls or packets, and what every report says of the run itself.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::report::{Concern, Solution};

use crate::engine::{ChannelExperiment, ChannelSetup, Plan, Run};
use crate::stages::Stages;

/// `watched` is the main metric, as one column over another.
pub(crate) async fn measure(
    rig: ChannelSetup,
    watched: [usize; 2],
    report: &dyn Fn(&Run, &mut Solution),
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Solution> {
    let mut stages = Stages::extending(request.stopping, plan, meter);
    let mut experiment = ChannelExperiment::begin(rig, plan, meter).await?;
    loop {
        let mut solution = crate::observed::blank();
        report(&experiment.extend(stages.plan.customers, watched, &stages.meter).await?, &mut solution);
        if !stages.goes_on(&solution) {
            return Ok(solution);
        }
    }
}

pub(crate) fn note(run: &Run, solution: &mut Solution) {
    solution.note("simulation.customers", run.counted);
    solution.note("simulation.warm_up", run.warm_up);
    if let Some(time) = run.stopped_at {
        solution.stable = false;
        solution.note("stopped_at", time);
        solution.warn(
            Concern::Overload,
            "Repeats or calls piled up past the limit of a simulation, so the run was stopped.",
        );
    } else if run.shortfall > 1.0 && solution.stable {
        let text = "The run is too short for this system, so its confidence intervals may be too narrow. Raise simulation.customers.";
        solution.warn(Concern::ShortRun, text);
        solution.shortfall = run.shortfall;
    }
}
