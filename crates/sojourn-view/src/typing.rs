//! What a scenario should hold for the text in a box.

use serde_json::Value;
use sojourn_math::error::quoted;
use sojourn_model::expr::{Counted, Dimension, Fault, Typed, Unit};
use sojourn_model::report::number_value;
use sojourn_model::report::text::numeral;

/// The value in its plain spelling, and the unit that was typed. A bare number or a bare price takes the `usual` unit.
pub(super) fn read(text: &str, usual: &Unit) -> Result<(Value, Unit), Fault> {
    let text = text.trim().replace('−', "-");
    if text.is_empty() {
        return Err("The box is empty. Type a number.".into());
    }
    let over = text.split_once('/').filter(|own| own.0.trim().parse::<f64>().is_ok()).map(|own| own.1.trim());
    if text.starts_with('=') || usual.is_bare() && over.is_some_and(|own| own.parse::<f64>().is_ok()) {
        return Ok((format!("={}", text.trim_start_matches('=')).into(), Unit::none()));
    }
    if sojourn_units::is_infinite(&text) {
        return Ok(("infinite".into(), Unit::none()));
    }
    let Typed { number, unit } = Typed::parse(&text, Some(usual.dimension).filter(|own| *own != Dimension::NONE))?;
    if usual.dimension == Dimension::TIME && over.is_some_and(|own| own.starts_with(|c: char| c.is_ascii_digit())) {
        return Err(format!(
            "{} reads two ways, as a fraction of a time or as a rate. Write a time with a decimal point, or a rate such as 2/h.",
            quoted(&text)
        ));
    }
    let unit = match unit.counted {
        _ if unit.is_bare() => usual.clone(),
        Counted::Things if usual.dimension != Dimension::NONE => {
            let (name, example) = (usual.dimension.name(), usual.attach(&numeral(number)));
            return Err(format!(
                "{} is a count, and this is {name}. Write it with a unit, such as {example}.",
                quoted(&text)
            ));
        }
        Counted::Things => Unit::none(),
        Counted::Money(_) if unit.symbol.is_empty() && usual.dimension == Dimension::RATE => {
            usual.clone().counting(unit.counted)
        }
        _ => unit,
    };
    Ok((if unit.is_bare() { number_value(number) } else { unit.attach(&numeral(number)).into() }, unit))
}

#[test]
fn a_box_gives_a_bare_number_its_unit() {
    let read = |text, usual| read(text, &Unit::of(usual)).map(|read| read.0);
    for (text, usual, held) in [
        ("1,234.5", "min", "1234.5 min"),
        ("4 min 30 s", "h", "4.5 min"),
        ("$25", "/h", "$25/h"),
        ("30", "€/h", "30 €/h"),
        ("1/3", "", "=1/3"),
        ("Unlimited", "", "infinite"),
    ] {
        assert_eq!(read(text, usual), Ok(held.into()), "{text}");
    }
    assert_eq!(read("14 agents", ""), Ok(14.into()));
    for (text, usual) in [("", "min"), ("1/2 h", "min"), ("200 calls", "/h")] {
        assert!(read(text, usual).is_err(), "{text}");
    }
}
