//! The fields of distributions of time, streams and distributions of counts, and the checks that they share.

pub(super) mod counts;
pub(super) mod streams;
pub(super) mod table;
pub(super) mod times;

use sojourn_math::distribution::Size;
use sojourn_math::error::{Error, Result};
use sojourn_math::numeric::matrix::Matrix;

use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Field, Range, Shape, Sort, Union, field};
use crate::limits;
use crate::report::text::{numeral, rounded};

pub(super) static ALL: [&Union; 2] = [&streams::ARRIVALS, &counts::COUNT];

const MEAN: Field =
    field("mean", Shape::Number(Range::TIME), Absent::Nothing, "The mean of the whole time. Give this or `rate`.");
const RATE: Field =
    field("rate", Shape::Number(Range::RATE), Absent::Nothing, "One over the mean. Give this or `mean`.");
const NEW_MEAN: Field = Field { help: "Rescales time to this mean, and keeps the shape.", ..MEAN };
const NEW_RATE: Field = Field { help: "The same, as one over the mean.", ..RATE };

const PROBABILITY: Shape = Shape::Number(Range::new(Sort::Share, 1e-100, 1.0).or_zero());
const TIMES: Shape = Shape::List(&Shape::Number(Range::TIME.or_zero()), limits::SAMPLES);
const SIGNED_RATE: Shape = Shape::Number(Range::new(Sort::Rate, -limits::MAGNITUDE, limits::MAGNITUDE));
const MATRIX: Shape = Shape::List(&Shape::List(&SIGNED_RATE, limits::PHASES), limits::PHASES);

/// How far a sum may miss, relative to its largest term. It is then made exact.
const SLACK: f64 = 1e-9;

const fn needed(name: &'static str, shape: Shape, help: &'static str) -> Field {
    field(name, shape, Absent::Refused, help)
}

fn shown(number: f64) -> String {
    numeral(rounded(number, 10))
}

/// The fields of one distribution.
struct Fields<'a> {
    place: &'a Place<'a>,
    reader: &'a Reader,
}

impl Fields<'_> {
    fn dist(&self) -> &'static str {
        self.place.record().map_or("", |record| record.name)
    }

    fn invalid(&self, field: &str, cause: impl Into<String>) -> Error {
        Error::invalid(format!("{}.{field}", self.place.path), cause)
    }

    fn number(&self, name: &str) -> Result<f64> {
        self.reader.number(&self.place.at(name)?)
    }

    fn size(&self) -> Result<Option<Size>> {
        let given = |name| self.reader.optional(&self.place.at(name)?);
        Ok(given("mean")?.map(Size::of_mean).or(given("rate")?.map(Size::of_rate)))
    }

    fn list(&self, name: &str) -> Result<Vec<f64>> {
        let list = self.reader.numbers(&self.place.find(name)?)?;
        if list.is_empty() { Err(self.invalid(name, "The list is empty. Give at least one entry.")) } else { Ok(list) }
    }

    /// Probabilities that sum to 1.
    fn probabilities(&self, name: &str) -> Result<Vec<f64>> {
        let mut probabilities = self.list(name)?;
        self.place.find(name)?.mend_shares(&mut probabilities);
        let sum: f64 = probabilities.iter().sum();
        if (sum - 1.0).abs() > SLACK {
            let way_out = if (sum - 1.0).abs() < 0.02 { " A third can be written \"=1/3\"." } else { "" };
            return Err(
                self.invalid(name, format!("These probabilities sum to {}, and must sum to 1.{way_out}", shown(sum)))
            );
        }
        Ok(probabilities.iter().map(|probability| probability / sum).collect())
    }

    fn check_length(&self, name: &str, wanted: usize, why: &str) -> Result<()> {
        match self.place.find(name)?.len() {
            found if found == wanted => Ok(()),
            found => {
                Err(self.invalid(name, format!("The list must have a length of {wanted}, {why}, but has {found}.")))
            }
        }
    }

    /// A square matrix of rates, of which only a diagonal that `has_outflows` may be negative.
    fn matrix(&self, name: &str, order: usize, has_outflows: bool) -> Result<Matrix> {
        self.check_length(name, order, "one row for each phase")?;
        if order == 0 {
            return Err(self.invalid(name, "The matrix is empty. Give at least one row."));
        }
        let mut matrix = Matrix::zeros(order, order);
        for i in 0..order {
            let row = format!("{name}.{i}");
            self.check_length(&row, order, "one for each phase")?;
            for (j, rate) in self.list(&row)?.into_iter().enumerate() {
                if rate < 0.0 && !(has_outflows && i == j) {
                    let only = if has_outflows { " off the diagonal" } else { "" };
                    return Err(self.invalid(&format!("{row}.{j}"), format!("A rate{only} cannot be negative.")));
                }
                if rate != 0.0 && rate.abs() < limits::MAGNITUDE.recip() {
                    Range::RATE.admit(rate.abs(), &|| format!("{}.{row}.{j}", self.place.path))?;
                }
                matrix[(i, j)] = rate;
            }
        }
        Ok(matrix)
    }

    /// Mends the diagonal of the first of these matrices where a printed row over them all misses 0 by rounding.
    /// A row that `may_leak` is meant to sum to less.
    fn mend_outflows(&self, names: &[String], matrices: &mut [Matrix], may_leak: bool) {
        for (i, sum) in row_sums(matrices).into_iter().enumerate().filter(|row| row.1 > 0.0 || !may_leak) {
            let is_printed = |name: &String| self.place.find(&format!("{name}.{i}")).is_ok_and(|row| row.is_printed());
            let slack = super::rounding(matrices.iter().flat_map(|matrix| matrix.row(i)).copied(), 0.0);
            if sum.abs() <= slack && names.iter().all(is_printed) {
                matrices[0][(i, i)] -= sum;
            }
        }
    }

    /// A mean that follows from other fields is held to the limits of one that is written.
    fn check_mean(&self, mean: f64) -> Result<()> {
        let cause = match mean {
            0.0 => "The mean of this distribution is 0. Some of its values must be above 0.",
            f64::INFINITY => "The mean of this distribution is infinite. Use a shape above 1.",
            _ => return Range::TIME.admit(mean, &|| self.place.path.clone()).map(drop),
        };
        Err(self.place.invalid(cause))
    }
}

/// The sum of each row over all these matrices, or 0 where that is within [`SLACK`] of the row's largest entry.
fn row_sums(matrices: &[Matrix]) -> Vec<f64> {
    let sum = |i: usize| {
        let entries = || matrices.iter().flat_map(|matrix| matrix.row(i));
        let (sum, largest): (f64, f64) = (entries().sum(), entries().fold(0.0, |most, rate| rate.abs().max(most)));
        if sum.abs() <= SLACK * largest { 0.0 } else { sum }
    };
    (0..matrices[0].rows()).map(sum).collect()
}
