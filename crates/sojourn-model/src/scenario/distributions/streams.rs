//! Arrivals whose gaps depend on each other.

use sojourn_math::distribution::{Arrivals, Markov};
use sojourn_math::error::Result;
use sojourn_math::numeric::matrix::Matrix;

use super::{Fields, MATRIX, NEW_MEAN, NEW_RATE, TIMES, needed, row_sums, shown, times};
use crate::limits;
use crate::scenario::place::Place;
use crate::scenario::reader::Reader;
use crate::scenario::shape::{Field, Range, Record, Shape, Union};

const GAP: Field =
    Field { help: "Rescales time to this mean inter-arrival time per customer, and keeps the shape.", ..NEW_MEAN };
const RATE: Field = Field { help: "The same, as customers per unit time.", ..NEW_RATE };

pub(crate) static ARRIVALS: Union = Union {
    name: "Arrivals",
    tag: "dist",
    extends: &[&times::DISTRIBUTION],
    variants: &[
        Record {
            name: "ipp",
            help: "An interrupted Poisson process, which is on and off by turns.",
            fields: &[
                needed("on_rate", Shape::Number(Range::RATE), "The arrival rate while it is on."),
                needed("mean_on", Shape::Number(Range::TIME), "The mean of an exponential time on."),
                needed("mean_off", Shape::Number(Range::TIME), "The mean of an exponential time off."),
                GAP,
                RATE,
            ],
        },
        Record {
            name: "mmpp",
            help: "A Poisson process whose rate follows a Markov chain.",
            fields: &[
                needed(
                    "rates",
                    Shape::List(&Shape::Number(Range::RATE.or_zero()), limits::PHASES),
                    "The arrival rate in each phase.",
                ),
                needed("generator", MATRIX, "Rates between phases. Each row sums to 0."),
                GAP,
                RATE,
            ],
        },
        Record {
            name: "map",
            help: "A Markovian arrival process.",
            fields: &[
                needed("d0", MATRIX, "Rates of the changes of phase that bring nobody."),
                needed("d1", MATRIX, "Rates of those that bring a customer. Each row of `d0` + `d1` sums to 0."),
                GAP,
                RATE,
            ],
        },
        Record {
            name: "bmap",
            help: "A Markovian arrival process with batches.",
            fields: &[
                needed(
                    "d",
                    Shape::List(&MATRIX, limits::PHASES),
                    "Entry g has the rates of the changes that bring g customers. Each row of their sum sums to 0.",
                ),
                GAP,
                RATE,
            ],
        },
        Record {
            name: "trace",
            help: "Measured inter-arrival times, replayed in order and from the first again after the last. It can only be simulated.",
            fields: &[needed("gaps", TIMES, "The times between arrivals."), GAP, RATE],
        },
    ],
};

pub(crate) fn read(place: &Place, reader: &Reader) -> Result<Arrivals> {
    let fields = Fields { place, reader };
    let poisson =
        |rates: &[f64]| Matrix::from_fn(rates.len(), rates.len(), &|i, j| if i == j { rates[i] } else { 0.0 });
    let (letters, matrices) = match fields.dist() {
        "ipp" => {
            let stays = [fields.number("mean_on")?, fields.number("mean_off")?];
            ("IPP", vec![Matrix::from_fn(2, 2, &|i, _| stays[i].recip()), poisson(&[fields.number("on_rate")?, 0.0])])
        }
        "mmpp" => {
            let rates = fields.list("rates")?;
            let mut matrices = balanced(&fields, &["generator".into()], rates.len(), "")?;
            matrices.push(poisson(&rates));
            ("MMPP", matrices)
        }
        "map" => ("MAP", balanced(&fields, &["d0".into(), "d1".into()], place.at("d0")?.len(), " of d0 + d1")?),
        "bmap" => {
            let names: Vec<String> = (0..place.at("d")?.len()).map(|g| format!("d.{g}")).collect();
            if names.len() < 2 {
                return Err(fields.invalid(
                    "d",
                    "Give at least two matrices: the changes that bring nobody, and those that bring one.",
                ));
            }
            ("BMAP", balanced(&fields, &names, place.find("d.0")?.len(), " of all the matrices together")?)
        }
        "trace" => {
            let gaps = fields.list("gaps")?;
            fields.check_mean(gaps.iter().sum::<f64>() / gaps.len() as f64)?;
            return Ok(Arrivals::trace(&gaps, fields.size()?));
        }
        _ => return times::read(place, reader).map(Arrivals::Renewal),
    };
    let stream = Markov::new(&matrices).map_err(|[one, other]| {
        place.invalid(format!(
            "Phases {one} and {other} never lead to each other, so the arrival process has no single long run. Link them."
        ))
    })?;
    if stream.rate() == 0.0 {
        return Err(place.invalid(
            "In the long run this arrival process brings nobody. Give a phase that recurs an arrival rate above 0.",
        ));
    }
    fields.check_mean(stream.rate().recip())?;
    Ok(Arrivals::markov(stream, letters, fields.size()?))
}

/// Matrices whose rows together sum to 0. The first has the outflows.
fn balanced(fields: &Fields, names: &[String], order: usize, whose: &str) -> Result<Vec<Matrix>> {
    let mut matrices =
        names.iter().enumerate().map(|(g, name)| fields.matrix(name, order, g == 0)).collect::<Result<Vec<_>>>()?;
    fields.mend_outflows(names, &mut matrices, false);
    match row_sums(&matrices).into_iter().enumerate().find(|row| row.1 != 0.0) {
        None => Ok(matrices),
        Some((row, sum)) => Err(fields.invalid(
            &format!("{}.{row}", names[0]),
            format!(
                "Row {row}{whose} sums to {}, and must sum to 0. It would with {} on the diagonal.",
                shown(sum),
                shown(matrices[0][(row, row)] - sum)
            ),
        )),
    }
}
