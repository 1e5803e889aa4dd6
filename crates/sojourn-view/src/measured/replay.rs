//! A trace beside its fitted distributions, for the command line. The page opens the scenario, whose pin does the same.

use serde_json::{Value, json};
use sojourn_core::ask;
use sojourn_core::ask::Approach;
use sojourn_core::fit::{Sample, replay};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::{Estimate, Solution};
use sojourn_model::scenario::Scenario;

use super::table;
use crate::captions::caption;
use crate::edits::after;

pub(super) async fn compared(sample: &Sample, options: &Value, meter: &Meter) -> Result<Value> {
    let written = replay::scenario(sample, options, &meter.part(0, 3)).await?;
    let (pin, traced) = (&written["view"]["pins"][0], Scenario::read(written.clone())?);
    let distributions = pin["with"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, distribution)| (format!("model.{name}"), distribution.clone()));
    let fitted = after(&traced, distributions.collect())?;
    // The parameters are rounded, which would part an arrival from a departure at the same instant.
    let is_own = options["handling"].is_null() && !sample.service.is_empty();
    let sizes = ["model.arrivals.rate", "model.service.mean"].into_iter().take(1 + usize::from(is_own));
    let traced = after(&traced, sizes.map(|path| (path.to_owned(), Value::Null)).collect())?;
    let run = ask::answer(&traced, Approach::Solve, false, &meter.part(1, 3)).await?;
    let model = ask::answer(&fitted, Approach::Solve, false, &meter.part(2, 3)).await?;
    let cell = |solution: &Solution, path: &str| {
        let measure = crate::captions::measure_of(&traced, path);
        // Passes over one trace differ only by rounding.
        let plain = |found: Estimate| {
            if found.half_width < 1e-9 * found.value { Estimate::certain(found.value) } else { found }
        };
        solution.read(path).map(plain).map_or(String::new(), |found| traced.units.interval(measure, found))
    };
    let paths = [
        "metrics.mean_wait",
        "wait.quantiles.0",
        "metrics.p_wait",
        "metrics.mean_in_queue",
        "metrics.mean_sojourn",
        "metrics.utilization",
    ];
    let rows = paths.iter().map(|path| vec![caption(&traced, path), cell(&run, path), cell(&model, path)]);
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let header = vec![String::new(), "The trace".into(), format!("The {}", text(&pin["name"]))];
    let [rate, mean] = ["arrival_rate", "service_time"].map(|name| {
        let (size, measure) = (
            traced.reader.parameter(name).map_or(0.0, |size| size.value),
            if name == "arrival_rate" {
                sojourn_model::report::Measure::Rate
            } else {
                sojourn_model::report::Measure::Time
            },
        );
        traced.units.brief(measure, size)
    });
    let story = text(&written["description"]).replace(" The pin has fitted distributions at the same load.", "");
    let heading = format!("{story}\nArrival rate {rate}, mean service {mean}, servers {}", written["model"]["servers"]);
    let noted = |solution: &Solution, whose: &str| {
        Vec::from_iter(solution.warnings.iter().map(|warning| format!("{whose}: {}", warning.1)))
    };
    let of_reading = sample.about["warnings"].as_array().into_iter().flatten().map(text);
    let warnings: Vec<String> =
        noted(&run, "The trace").into_iter().chain(noted(&model, "The fit")).chain(of_reading).collect();
    Ok(json!({
        "tables": [table(heading, [header].into_iter().chain(rows).collect())],
        "report": { "reading": sample.about["reading"], "trace": run.to_value(), "fitted": model.to_value(), "laws": pin["with"], "parameters": written["parameters"], "servers": written["model"]["servers"], "warnings": warnings },
    }))
}
