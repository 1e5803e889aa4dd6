//! A run of calls or packets, and what every report says of the run itself.

use super::stages::Stages;
use super::{Request, observed};
use crate::engine::{MediumExperiment, Plan, Rig, Run};
use crate::error::Result;
use crate::job::Meter;
use crate::report::{Concern, Sheet};

/// `watched` is the main figure, as one column over another.
pub(super) async fn measure(
    rig: Rig,
    watched: [usize; 2],
    report: &dyn Fn(&Run, &mut Sheet),
    request: &Request<'_>,
    plan: Plan,
    meter: &Meter,
) -> Result<Sheet> {
    let mut stages = Stages::extending(request.stopping, plan, meter);
    let mut experiment = MediumExperiment::begin(rig, plan, meter).await?;
    loop {
        let mut sheet = observed::blank();
        report(&experiment.extend(stages.plan.customers, watched, &stages.meter).await?, &mut sheet);
        if !stages.goes_on(&sheet) {
            return Ok(sheet);
        }
    }
}

pub(super) fn note(run: &Run, sheet: &mut Sheet) {
    sheet.note("simulation.customers", run.counted);
    sheet.note("simulation.warm_up", run.warm_up);
    if let Some(time) = run.stopped_at {
        sheet.stable = false;
        sheet.note("stopped_at", time);
        sheet.warn(
            Concern::Overload,
            "Repeats or calls piled up past the limit of a simulation, so the run was stopped.",
        );
    } else if run.shortfall > 1.0 && sheet.stable {
        let text = "The run is too short for this system, so its confidence intervals may be too narrow. Raise simulation.customers.";
        sheet.warn(Concern::ShortRun, text);
        sheet.shortfall = run.shortfall;
    }
}
