//! A matrix as a spreadsheet, MATLAB or NumPy puts it on the clipboard.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_model::expr::{Expr, Fault, Quantity, Unit};
use sojourn_model::limits;
use sojourn_model::scenario::{Scenario, rounding};

use super::{rates, tidy};
use crate::edits;
use crate::edits::{Edits, puts};

/// The cells of a pasted matrix.
type Rows<'a> = Vec<Vec<&'a str>>;

/// What stands between the outermost brackets, and the lines themselves, split in each way that they may be meant.
fn readings(text: &str) -> Vec<Rows<'_>> {
    let inside = text.find(['[', '{']).zip(text.rfind([']', '}'])).and_then(|(open, close)| text.get(open + 1..close));
    let bracketed = inside.map(|inside| match inside.contains(['[', '{']) {
        true => Vec::from_iter(inside.split([']', '}']).filter_map(|row| Some(row.split_once(['[', '{'])?.1))),
        false => Vec::from_iter(inside.split([';', '\n'])),
    });
    let bracketed = bracketed.into_iter().flatten().map(|line| line.trim().trim_end_matches(',')).collect();
    // Brackets may also be part of the names of states.
    let plain = text.lines().filter(|line| !line.trim_end().ends_with(['=', '*'])).collect();
    let is_filled = |line: &&str| !line.trim_matches(|c: char| c.is_whitespace() || ",;".contains(c)).is_empty();
    let of_lines = |lines: Vec<_>| {
        ['\t', ';', ',', ' ']
            .map(|mark| lines.iter().copied().filter(is_filled).map(|line| cells(line, mark)).collect())
    };
    [bracketed, plain].into_iter().flat_map(of_lines).collect()
}

/// A mark within brackets or quotation marks is part of its cell. A space stands for any run of them.
fn cells(line: &str, mark: char) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let ends_cell = |letter: char| {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        is_quoted ^= letter == '"';
        if mark == '\t' {
            letter == mark
        } else {
            depth <= 0 && !is_quoted && (letter == mark || mark == ' ' && letter.is_whitespace())
        }
    };
    let cells = line.split(ends_cell).filter(|cell| mark != ' ' || !cell.is_empty());
    cells.map(|cell| cell.trim().trim_end_matches([',', ';']).trim_matches(['"', '\''])).collect()
}

/// The names of the states if the table has them, and its square of cells.
fn square(mut rows: Rows<'_>) -> Option<(Option<Vec<&str>>, Rows<'_>)> {
    let (count, width) = (rows.len(), rows.last()?.len());
    let firsts: Vec<&str> = rows.iter().map(|row| row[0]).collect();
    // A header over named rows may have no corner, as where the cells are set apart by spaces.
    let has_both = count == width
        && count > 1
        && rows[0].ends_with(&firsts[1..])
        && (rows[0].len() < width || is_corner(firsts[0], &rows));
    let has_names = |cells: &[&str]| {
        cells
            .iter()
            .all(|cell| cell.contains(|c: char| c.is_alphabetic() || "([{".contains(c)) && cell.parse::<f64>().is_err())
    };
    let names = match () {
        () if has_both || (count == width + 1 && has_names(&rows[0])) => {
            Some(rows.remove(0).into_iter().rev().take(count - 1).rev().collect())
        }
        () if count + 1 == width && has_names(&firsts) => Some(firsts),
        () => None,
    };
    let count = rows.len();
    rows.iter_mut().filter(|_| names.is_some() && width > count).for_each(|row| drop(row.drain(..1)));
    let is_square = rows.iter().all(|row| row.len() == count)
        && names.as_ref().is_none_or(|names: &Vec<&str>| names.len() == count);
    is_square.then_some((names, rows))
}

/// A symmetric matrix also has its first row down its first column, but begins with a rate.
fn is_corner(cell: &str, rows: &Rows) -> bool {
    let is_number = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit() || "-−.".contains(c));
    let has_blank_diagonal = rows.iter().enumerate().all(|(i, row)| row.get(i).is_some_and(|cell| cell.is_empty()));
    !(is_number(cell) || has_blank_diagonal && rows[0].get(1).is_some_and(|next| is_number(next)))
}

fn cell(text: &str, scale: f64, scenario: &Scenario) -> std::result::Result<Value, Fault> {
    // In a matrix a comma is a decimal mark, whatever follows it.
    let text = if text.contains(['.', '(']) { text.into() } else { text.replace(',', ".") };
    match text.as_str() {
        "" | "-" | "·" | "*" => Ok(0.into()),
        _ => match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(tidy(number * scale)),
            Ok(_) => Err(format!("{} is not a number.", quoted(&text))),
            Err(_) => rates::read(&text, &Unit::none(), scenario),
        },
    }
}

/// A cell that needs no unit, where every parameter is `named`.
fn number(cell: &Value, named: Option<f64>) -> Option<f64> {
    let of_text = |text: &str| match text.strip_prefix('=') {
        Some(formula) => {
            Expr::parse(formula).ok()?.evaluate(&mut |_| named.map(Quantity::plain).ok_or_else(String::new)).ok()
        }
        None => Quantity::parse(text).ok().filter(|found| *found == Quantity::plain(found.value)),
    };
    cell.as_f64().or_else(|| Some(of_text(cell.as_str()?)?.value))
}

/// The edits that put the pasted chain in place of the scenario's model. `said` is whether the user has said that it is in discrete time.
pub(super) fn replace(scenario: &Scenario, text: &str, said: Option<bool>) -> Result<Edits> {
    let refuse = |cause: String| Error::invalid("", cause);
    let text = text.trim_start_matches('\u{feff}').replace("...\r\n", " ").replace("...\n", " ");
    if text.len() > limits::SCENARIO_BYTES / 4 {
        return Err(Error::too_large("", "The text is too long for a matrix. Give a large chain by rules."));
    }
    let readings = readings(&text);
    let widths: Vec<usize> = readings
        .iter()
        .take(if readings[0].is_empty() { readings.len() } else { 4 })
        .max_by_key(|rows| rows.iter().map(Vec::len).sum::<usize>())
        .into_iter()
        .flatten()
        .map(Vec::len)
        .collect();
    let (names, rows) = readings
        .into_iter()
        .rev()
        .filter_map(square)
        .max_by_key(|found| (found.1.len(), found.0.is_some()))
        .ok_or_else(|| {
            refuse(match widths.iter().position(|&width| width != widths.len()) {
                Some(row) => format!(
                    "The matrix must be square. It has {} rows, and row {} has {} entries.",
                    widths.len(),
                    row + 1,
                    widths[row]
                ),
                None => "No matrix was found in the text.".into(),
            })
        })?;
    let mut changes = edits::afresh(super::usual_model(false));
    changes.retain(|change| change.0 != "title");
    let blank = edits::after(scenario, changes.clone())?;
    // MATLAB prints a common factor above the rows.
    let scale = text.lines().find_map(|line| line.trim().strip_suffix('*')?.trim().parse().ok()).unwrap_or(1.0);
    let read = |i: usize, (j, text): (usize, &&str)| {
        cell(text, scale, &blank).map_err(|fault| refuse(format!("Row {}, column {}: {fault}", i + 1, j + 1)))
    };
    let read_row = |(i, row): (usize, &Vec<&str>)| row.iter().enumerate().map(|entry| read(i, entry)).collect();
    let mut matrix: Vec<Vec<Value>> = rows.iter().enumerate().map(read_row).collect::<Result<_>>()?;

    let numbers = |named| {
        matrix.iter().map(|row| row.iter().map(|own| number(own, named)).collect()).collect::<Option<Vec<Vec<f64>>>>()
    };
    let may_be_either = |rows: Vec<Vec<f64>>| {
        let sums_to_one = |row: &Vec<f64>| (row.iter().sum::<f64>() - 1.0).abs() <= rounding(row.iter().copied(), 1.0);
        (0..rows.len()).all(|i| rows[i][i] == 0.0 && sums_to_one(&rows[i]))
    };
    if said.is_none() && numbers(Some(0.37)).is_some_and(may_be_either) {
        let cause = "Each row sums to 1 and the diagonal is 0, so these may be probabilities or rates.";
        return Err(Error::invalid("model.time", cause));
    }
    let is_discrete = match numbers(None) {
        Some(numbers) => balance(&numbers, &mut matrix, said == Some(true)).map_err(refuse)?,
        None => said.unwrap_or((0..matrix.len()).any(|i| matrix[i][i] != 0 && !rows[i][i].starts_with(['-', '−']))),
    };
    (0..matrix.len()).filter(|_| !is_discrete).for_each(|i| matrix[i][i] = 0.into());
    let mut model = json!({ "kind": "chain", "time": if is_discrete { "discrete" } else { "continuous" } });
    names.into_iter().for_each(|names| model["states"] = names.into());
    let parameters = rates::parameters_for(&blank, matrix.iter().flatten(), if is_discrete { 0.1 } else { 1.0 });
    model["matrix"] = matrix.into();
    changes.extend(puts([
        ("model", model),
        ("parameters", if parameters.is_empty() { Value::Null } else { parameters.into() }),
    ]));
    edits::after(scenario, changes.clone()).map_err(|error| Error::new(error.code(), "", error.cause()))?;
    Ok(changes)
}

/// Tells probabilities from rates, and takes the rounding out of rows of probabilities.
fn balance(
    numbers: &[Vec<f64>],
    matrix: &mut [Vec<Value>],
    is_said_discrete: bool,
) -> std::result::Result<bool, Fault> {
    let order = numbers.len();
    let misses = |wanted: f64, entry: &dyn Fn(usize, usize) -> f64| {
        let is_off = |&i: &usize| {
            let row = (0..order).map(|j| entry(i, j));
            (row.clone().sum::<f64>() - wanted).abs() > rounding(row, wanted)
        };
        (0..order).find(is_off)
    };
    let has_diagonal = |sign: f64| (0..order).any(|i| sign * numbers[i][i] > 0.0);
    let is_discrete = has_diagonal(1.0) || is_said_discrete;
    let wanted = f64::from(is_discrete);
    if let Some(row) = misses(wanted, &|i, j| numbers[i][j]).filter(|_| is_discrete || has_diagonal(-1.0)) {
        let hint = if misses(wanted, &|i, j| numbers[j][i]).is_none() {
            " Its columns do, so paste it transposed."
        } else {
            ""
        };
        return Err(format!(
            "Row {} sums to {}, and must sum to {wanted}.{hint}",
            row + 1,
            tidy(numbers[row].iter().sum::<f64>() + 1.0 - 1.0)
        ));
    }
    for (row, cells) in numbers.iter().zip(matrix).filter(|_| is_discrete) {
        let sum: f64 = row.iter().sum();
        if (sum - 1.0).abs() > 1e-10 {
            cells.iter_mut().zip(row).for_each(|(cell, probability)| *cell = tidy(probability / sum));
        }
    }
    Ok(is_discrete)
}
