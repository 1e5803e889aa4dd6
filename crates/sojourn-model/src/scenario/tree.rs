//! JSON checked against the descriptions of the fields, with its quantities and expressions parsed once.

use std::rc::Rc;

use serde_json::{Map, Value};
use sojourn_math::error::{Error, Result, quoted, suggestion};

use super::shape::{Absent, Field, Record, Shape, Sort, Union, twin_of};
use crate::expr::{Counted, Expr, Fault, Quantity, Typed};
use crate::limits;

/// A copy shares its parts, so a sweep pays only for the branch that it changes.
#[derive(Clone, Debug)]
pub(super) enum Node {
    Quantity(Quantity),
    Formula(Rc<Expr>),
    Text(Rc<str>),
    Flag(bool),
    List(Rc<Vec<Node>>),
    /// The description, unless the user names the entries; and the entries.
    Object(Option<&'static Record>, Rc<Vec<(String, Node)>>),
}

pub(super) fn join(path: &str, step: impl std::fmt::Display) -> String {
    if path.is_empty() { step.to_string() } else { format!("{path}.{step}") }
}

impl Node {
    pub(super) fn read(value: &Value, shape: &'static Shape, path: &dyn Fn() -> String) -> Result<Self> {
        match (shape, value) {
            (Shape::Number(_), Value::Number(number)) => {
                Ok(Self::Quantity(Quantity::plain(number.as_f64().unwrap_or(0.0))))
            }
            (Shape::Number(range), Value::String(text)) => Self::number(text, range.sort, path),
            (Shape::Expression, Value::String(text)) => {
                Self::number(&format!("={}", text.trim().trim_start_matches('=')), Sort::Any, path)
            }
            (Shape::Expression, Value::Number(_) | Value::Bool(_)) => {
                Ok(Self::Quantity(Quantity::plain(value.as_f64().unwrap_or(f64::from(value == true)))))
            }
            (Shape::Either(first, Shape::Text), Value::String(text)) => {
                Self::read(value, first, path).or_else(|_| Ok(Self::Text(text.as_str().into())))
            }
            (Shape::Either(_, second @ Shape::List(..)), Value::Array(_))
            | (Shape::Either(_, second @ (Shape::Union(_) | Shape::Named(_))), Value::Object(_)) => {
                Self::read(value, second, path)
            }
            (Shape::Either(first, _), _) => Self::read(value, first, path),
            (Shape::Flag, Value::Bool(flag)) => Ok(Self::Flag(*flag)),
            (Shape::Text, Value::String(text)) => Ok(Self::Text(text.as_str().into())),
            (Shape::Word(words), Value::String(word)) if words.contains(&word.as_str()) => {
                Ok(Self::Text(word.as_str().into()))
            }
            (Shape::Word(words), Value::String(word)) => Err(unknown_word(word, words.iter().copied(), &path())),
            (Shape::List(_, most), Value::Array(entries)) if entries.len() > *most => {
                Err(too_many(entries.len(), *most, &path()))
            }
            (Shape::List(shape, _), Value::Array(entries)) => {
                let entries =
                    entries.iter().enumerate().map(|(index, entry)| Self::read(entry, shape, &|| join(&path(), index)));
                Ok(Self::List(Rc::new(entries.collect::<Result<_>>()?)))
            }
            (Shape::Record(record), Value::Object(object)) => Self::record(object, record, None, &path()),
            (Shape::Union(union), Value::Object(object)) => {
                Self::record(object, variant(object, union, &path())?, Some(union.tag), &path())
            }
            (Shape::Named(_), Value::Object(object)) if object.len() > limits::NAMES => {
                Err(too_many(object.len(), limits::NAMES, &path()))
            }
            (Shape::Named(shape), Value::Object(object)) => {
                let entry = |(name, value): (&String, _)| {
                    Ok((name.clone(), Self::read(value, shape, &|| join(&path(), name))?))
                };
                Ok(Self::Object(None, Rc::new(object.iter().map(entry).collect::<Result<_>>()?)))
            }
            (Shape::Free, Value::Object(_)) => Ok(Self::Object(None, Rc::default())),
            _ => Err(Error::invalid(path(), format!("Expected {}, but found {}.", expected(shape), found(value)))),
        }
    }

    fn number(text: &str, sort: Sort, path: &dyn Fn() -> String) -> Result<Self> {
        let node = match text.trim().strip_prefix('=') {
            Some(formula) if formula.chars().count() > limits::EXPRESSION_CHARACTERS => {
                let cause = format!("An expression holds at most {} characters.", limits::EXPRESSION_CHARACTERS);
                return Err(Error::too_large(path(), cause));
            }
            Some(formula) => Expr::parse(formula).map(|formula| Self::Formula(formula.into())),
            None if text.trim() == "infinite" => Ok(Self::Quantity(Quantity::plain(f64::INFINITY))),
            None => quantity(text, sort).map(Self::Quantity),
        };
        node.map_err(|fault| Error::invalid(path(), fault))
    }

    fn record(object: &Map<String, Value>, record: &'static Record, tag: Option<&str>, path: &str) -> Result<Self> {
        let mut entries = Vec::new();
        for (name, value) in object.iter().filter(|(name, _)| Some(name.as_str()) != tag) {
            let field = record.field(name, path)?;
            if let Some(twin) = twin_of(name).filter(|twin| entries.iter().any(|(given, _)| given == twin)) {
                return Err(Error::invalid(
                    join(path, name),
                    format!("{twin} and {name} set the same thing. Keep one."),
                ));
            }
            entries.push((name.clone(), Self::read(value, &field.shape, &|| join(path, name))?));
        }
        let is_needed = |field: &Field| match field.absent {
            Absent::Unless(other) => !object.contains_key(other),
            absent => absent == Absent::Refused,
        };
        match record.fields.iter().find(|field| is_needed(field) && !object.contains_key(field.name)) {
            Some(Field { name, shape, .. }) => Err(Error::invalid(
                join(path, name),
                format!("This field is missing. It should be {}.", expected(shape)),
            )),
            None => Ok(Self::Object(Some(record), entries.into())),
        }
    }

    pub(super) fn get(&self, step: &str) -> Option<&Self> {
        match self {
            Self::Object(_, entries) => entries.iter().find(|entry| entry.0 == step).map(|entry| &entry.1),
            Self::List(entries) => entries.get(step.parse::<usize>().ok()?),
            _ => None,
        }
    }

    /// Puts a number at a path that [`super::place::Place::find`] has accepted.
    pub(super) fn set(&mut self, path: &str, number: Quantity) {
        let (step, rest) = path.split_once('.').unwrap_or((path, ""));
        let entry = match self {
            Self::Object(record, entries) => {
                let entries = Rc::make_mut(entries);
                entries.retain(|entry| record.is_none() || Some(entry.0.as_str()) != twin_of(step));
                let index = entries.iter().position(|entry| entry.0 == step).unwrap_or(entries.len());
                if index == entries.len() {
                    let shape = record.and_then(|record| record.field(step, "").ok()).map(|field| &field.shape);
                    let blank = match shape {
                        Some(Shape::Record(record)) => Self::Object(Some(record), Rc::default()),
                        Some(Shape::Either(_, Shape::Named(_))) => Self::Object(None, Rc::default()),
                        _ => Self::List(Rc::new(vec![Self::Quantity(number)])),
                    };
                    entries.push((step.into(), blank));
                }
                Some(&mut entries[index].1)
            }
            Self::List(entries) => step.parse::<usize>().ok().and_then(|index| Rc::make_mut(entries).get_mut(index)),
            _ => None,
        };
        match entry {
            Some(entry) if rest.is_empty() => *entry = Self::Quantity(number),
            Some(entry) => entry.set(rest, number),
            None => {}
        }
    }
}

impl Record {
    pub(super) fn field(&self, name: &str, path: &str) -> Result<&'static Field> {
        self.fields.iter().find(|field| field.name == name).ok_or_else(|| {
            let way_out = suggestion(name, self.fields.iter().map(|field| field.name));
            let step: String = name.chars().take(60).collect();
            Error::invalid(join(path, step), format!("{} is not a field here.{way_out}", quoted(name)))
        })
    }
}

fn quantity(text: &str, sort: Sort) -> std::result::Result<Quantity, Fault> {
    let typed = Typed::parse(text, (sort != Sort::Any).then(|| sort.dimension()))?;
    let what = match (typed.unit.counted, sort) {
        (Counted::Unsaid, _)
        | (_, Sort::Any)
        | (Counted::Things, Sort::Count | Sort::Plain)
        | (Counted::Erlangs, Sort::Plain) => {
            return Ok(typed.quantity());
        }
        (Counted::Things, _) => "a count",
        (Counted::Erlangs, _) => "an offered load",
        (Counted::Money(_), _) => "a price",
    };
    Err(format!("{} is {what}, which does not belong here.", quoted(text)))
}

fn variant(object: &Map<String, Value>, union: &'static Union, path: &str) -> Result<&'static Record> {
    let names = || union.all().map(|variant| variant.name);
    match object.get(union.tag) {
        Some(Value::String(tag)) => {
            let variant = union.all().find(|variant| variant.name == tag);
            let is_misplaced = || {
                super::distributions::ALL
                    .iter()
                    .flat_map(|distributions| distributions.all())
                    .any(|distribution| distribution.name == tag)
            };
            variant.ok_or_else(|| match is_misplaced() {
                true => Error::invalid(
                    join(path, union.tag),
                    format!(
                        "{} is a distribution of another sort. Here the choices are {}.",
                        quoted(tag),
                        names().collect::<Vec<_>>().join(", ")
                    ),
                ),
                false => unknown_word(tag, names(), &join(path, union.tag)),
            })
        }
        given => {
            let misspelt = object.keys().find(|name| given.is_none() && strsim::osa_distance(name, union.tag) <= 1);
            let cause = match misspelt {
                Some(name) => format!("{} is not a field here. Did you mean \"{}\"?", quoted(name), union.tag),
                None => format!("Give \"{}\" as one of {}.", union.tag, names().collect::<Vec<_>>().join(", ")),
            };
            Err(Error::invalid(join(path, misspelt.map_or(union.tag, String::as_str)), cause))
        }
    }
}

fn unknown_word<'a>(word: &str, known: impl Iterator<Item = &'a str>, path: &str) -> Error {
    Error::invalid(path, format!("{} is not one of the choices.{}", quoted(word), suggestion(word, known)))
}

fn too_many(count: usize, most: usize, path: &str) -> Error {
    Error::too_large(path, format!("There are {count} entries, and the limit is {most}."))
}

pub(super) fn expected(shape: &Shape) -> String {
    match shape {
        Shape::Number(range) => range.wording(),
        Shape::Text => "text".into(),
        Shape::Flag => "true or false".into(),
        Shape::Expression => "an expression in quotes".into(),
        Shape::Word(words) => format!("one of {}", words.join(", ")),
        Shape::List(..) => "a list in [ ]".into(),
        Shape::Union(union) => {
            format!(
                "an object such as {{\"{}\": \"{}\", …}}",
                union.tag,
                union.all().next().map_or("", |variant| variant.name)
            )
        }
        Shape::Either(first, Shape::Union(_)) => expected(first),
        Shape::Either(first, second) => format!("{} or {}", expected(first), expected(second)),
        Shape::Record(_) | Shape::Named(_) | Shape::Free => "an object in { }".into(),
    }
}

fn found(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        Value::String(text) => quoted(text),
        scalar => scalar.to_string(),
    }
}
