//! Reads a distribution of time, and checks the fields that depend on each other.

use sojourn_math::distribution::{Distribution, Phases, Size};
use sojourn_math::error::{Error, Result};

use super::table::MAKERS;
pub(crate) use super::table::{DISTRIBUTION, WORK};
use super::{Fields, MEAN, row_sums, shown};
use crate::limits;
use crate::scenario::place::Place;
use crate::scenario::reader::Reader;

/// Any distribution. Its mean may be 0 or infinite.
pub(crate) fn read_any(place: &Place, reader: &Reader) -> Result<Distribution> {
    let fields = Fields { place, reader };
    let (size, shift) = (fields.size()?, fields.number("shift")?);
    let takes_size = place.record().is_some_and(|record| record.fields[0].name == MEAN.name);
    if takes_size && size.is_none() {
        return Err(place.invalid("The distribution has no size. Give its \"mean\" or its \"rate\"."));
    }
    let distribution = shape(&fields)?;
    let Some(size) = size else { return Ok(distribution.shifted(shift)) };
    if distribution.mean().is_infinite() && place.at("shape").is_ok() {
        return Err(fields.invalid("shape", "With a shape of 1 or less the mean is infinite. Use a shape above 1."));
    }
    if distribution.mean() == 0.0 || distribution.mean().is_infinite() {
        fields.check_mean(distribution.mean())?;
    }
    if shift == 0.0 || (distribution.is_deterministic() && shift <= size.mean) {
        return Ok(distribution.sized(size));
    }
    if shift >= size.mean {
        return Err(fields.invalid("shift", "The mean includes the shift, so the shift must be below it."));
    }
    Ok(distribution.sized(Size::of_mean(size.mean - shift)).shifted(shift).sized(size))
}

/// A distribution whose mean is finite and above 0.
pub(crate) fn read(place: &Place, reader: &Reader) -> Result<Distribution> {
    let distribution = read_any(place, reader)?;
    if !place.at("rate")?.is_given() {
        Fields { place, reader }.check_mean(distribution.mean())?;
    }
    Ok(distribution)
}

fn shape(fields: &Fields) -> Result<Distribution> {
    match DISTRIBUTION.variants.iter().position(|known| known.name == fields.dist()) {
        Some(row) => MAKERS[row](fields),
        None if fields.dist() == "trace" => Ok(Distribution::measured(fields.list("times")?, true)),
        None => Err(fields.place.invalid("This distribution cannot be used here.")),
    }
}

pub(super) fn hyperexponential(fields: &Fields) -> Result<Distribution> {
    let rates = fields.list("rates")?;
    Ok(Distribution::hyperexponential(&probabilities_of(fields, rates.len(), "one for each rate")?, &rates))
}

pub(super) fn coxian(fields: &Fields) -> Result<Distribution> {
    let rates = fields.list("rates")?;
    fields.check_length("continue", rates.len() - 1, "one fewer than the rates")?;
    Ok(Distribution::phase_type(Phases::in_series(&rates, &fields.reader.numbers(&fields.place.at("continue")?)?)))
}

pub(super) fn discrete(fields: &Fields) -> Result<Distribution> {
    let values = fields.list("values")?;
    let probabilities = probabilities_of(fields, values.len(), "one for each value")?;
    Ok(Distribution::discrete(values.into_iter().zip(probabilities).collect()))
}

fn probabilities_of(fields: &Fields, count: usize, why: &str) -> Result<Vec<f64>> {
    fields.check_length("probs", count, why)?;
    fields.probabilities("probs")
}

pub(super) fn between(fields: &Fields, alpha: f64, beta: f64) -> Result<Distribution> {
    let (min, max) = (fields.number("min")?, fields.number("max")?);
    if max < min {
        return Err(fields.invalid("max", "The greatest value cannot be below the least."));
    }
    Ok(Distribution::beta(alpha, beta, min, max))
}

pub(super) fn phase_type(fields: &Fields) -> Result<Distribution> {
    let initial = fields.probabilities("initial")?;
    let mut moves = fields.matrix("generator", initial.len(), true)?;
    fields.mend_outflows(&["generator".into()], std::slice::from_mut(&mut moves), true);
    if let Some((row, sum)) = row_sums(std::slice::from_ref(&moves)).into_iter().enumerate().find(|row| row.1 > 0.0) {
        let cause = format!(
            "Row {row} sums to {}. It must sum to 0 or less: the diagonal is minus the whole rate out.",
            shown(sum)
        );
        return Err(fields.invalid(&format!("generator.{row}"), cause));
    }
    // A row may end at a rate far below its others, so only what rounding leaves counts as none.
    let exit = |(i, sum): (usize, f64)| if sum < 1e-15 * moves[(i, i)] { -sum } else { 0.0 };
    let exits = moves.row_sums().into_iter().enumerate().map(exit).collect();
    (0..initial.len()).for_each(|i| moves[(i, i)] = 0.0);
    let phases = Phases { initial, moves, exits };
    match phases.trap() {
        None => Ok(Distribution::phase_type(phases)),
        Some(row) => Err(fields.invalid(
            &format!("generator.{row}"),
            format!("From phase {row} the time never ends. It must lead to a row that sums to less than 0."),
        )),
    }
}

pub(super) fn mixture(fields: &Fields) -> Result<Distribution> {
    let (parts, mut distributions) = (fields.place.at("parts")?, Vec::new());
    for part in parts.parts() {
        distributions.push(read_any(&part, fields.reader)?);
        if distributions.iter().map(Distribution::pieces).sum::<usize>() > limits::PHASES {
            let cause = format!("A mixture holds at most {} parts and phases in all.", limits::PHASES);
            return Err(Error::too_large(&parts.path, cause));
        }
    }
    Ok(Distribution::mixture(
        probabilities_of(fields, distributions.len(), "one for each part")?.into_iter().zip(distributions).collect(),
    ))
}
