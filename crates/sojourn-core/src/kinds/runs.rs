//! What every report on a run of calls or packets says of the run itself.

use crate::engine::{IMPRECISE, Run};
use crate::report::{Concern, Sheet};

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
    } else if run.is_short && sheet.stable {
        let text =
            "The run is too short for this system, so its intervals may be too narrow. Raise simulation.customers.";
        sheet.warn(Concern::ShortRun, text);
    } else if run.is_imprecise {
        sheet.warn(Concern::Other, IMPRECISE);
    }
}
