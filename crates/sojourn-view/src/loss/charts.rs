//! Each flow's blocking against the load, and Erlang's table.

use sojourn_math::error::Result;
use sojourn_model::kinds::loss::Loss;
use sojourn_model::limits;
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::report::{Accuracy, Measure};
use sojourn_model::scenario::LOAD;
use sojourn_solve::loss::admissible_load;

use crate::chart::{Axis, Chart, Series, Style, top};
use crate::curve::Curve;
use crate::probe::Along;
use crate::study::Study;

/// The losses for which Erlang's table has a column.
const GRADES: [f64; 6] = [0.001, 0.005, 0.01, 0.02, 0.05, 0.1];

pub(crate) async fn chart(loss: &Loss, study: &Study<'_>, name: &str) -> Result<Chart> {
    let Study { scenario, is_thorough, is_checked, meter, .. } = *study;
    if name == "blocking" {
        let (now, figure) = (loss.load(), "metrics.p_loss");
        let x = Along::new(scenario, LOAD, study.held.unwrap_or([0.0, rounded(1.3 * now, 2).max(1.5)]))?;
        let chart = Curve { scenario, x, figure, is_thorough, is_checked, meter }.by_flow(figure).await?;
        return Ok(Chart { title: "Calls lost as the load grows".into(), marks: vec![(now, "now".into())], ..chart });
    }
    let trunks = loss.links[0].trunks.ceil();
    let [from, to] = study
        .held
        .unwrap_or([(trunks - 30.0).max(1.0), (trunks + 20.0).max(30.0)])
        .map(|end| end.round().clamp(1.0, limits::SERVERS));
    let stride = ((to - from + 1.0) / limits::SWEEP_POINTS as f64).ceil();
    let mut series = Vec::new();
    for grade in GRADES {
        let mut points = Vec::new();
        for trunks in (from as u32..=to as u32).step_by(stride as usize).map(f64::from) {
            meter.spend((600.0 * trunks.sqrt()) as usize).await?;
            points.push([trunks, admissible_load(trunks, grade)]);
        }
        series.push(Series::through(
            Style::Line,
            Accuracy::Exact,
            &format!("{}% lost", numeral(rounded(100.0 * grade, 1))),
            &points,
        ));
    }
    let x = Axis {
        ends: [from, to.max(from + 1.0)],
        is_whole: true,
        ..Axis::of_measure(scenario, "Trunks".into(), Measure::Plain, to)
    };
    let y = Axis::of_measure(scenario, "Erlangs offered".into(), Measure::Plain, top(&series));
    Ok(Chart::new("Erlang B table".into(), x, y, series))
}
