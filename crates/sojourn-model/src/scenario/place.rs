//! A place in a scenario: its path, its description, and what was written there.

use sojourn_math::error::{Error, Result, quoted, suggestion};

use super::shape::{Absent, Range, Record, Shape, twin_of};
use super::tree::{Node, expected, join};
use crate::expr::Expr;

/// One field of a scenario, present or not.
#[derive(Clone, Debug)]
pub struct Place<'a> {
    pub path: String,
    pub shape: &'static Shape,
    pub absent: Absent,
    pub help: &'static str,
    /// Whether its record has another field for the same thing.
    has_twin: bool,
    pub(super) node: Option<&'a Node>,
}

impl<'a> Place<'a> {
    pub(super) fn root(node: &'a Node) -> Self {
        Self::of(node, &super::fields::SCENARIO)
    }

    pub(super) fn of(node: &'a Node, shape: &'static Shape) -> Self {
        Self { path: String::new(), shape, absent: Absent::Refused, help: "", has_twin: false, node: Some(node) }
    }

    pub fn is_given(&self) -> bool {
        self.node.is_some()
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.node, Some(Node::List(_)))
    }

    pub(super) fn is_object(&self) -> bool {
        matches!(self.node, Some(Node::Object(..)))
    }

    pub fn given(self) -> Option<Self> {
        self.is_given().then_some(self)
    }

    /// The record that describes this place; for a union, the variant in use.
    pub fn record(&self) -> Option<&'static Record> {
        match (self.node, self.shape) {
            (Some(Node::Object(record, _)), _) => *record,
            (_, Shape::Record(record)) => Some(record),
            _ => None,
        }
    }

    /// The place one step down. It need not be given, but it must be one that could be.
    pub fn at(&self, step: &str) -> Result<Self> {
        let (path, node) = (join(&self.path, step), self.node.and_then(|node| node.get(step)));
        let nothing = |cause: String| Err(Error::invalid(&path, cause));
        match (self.record(), self.shape, self.absent) {
            (Some(record), ..) => {
                let Some(field) = record.fields.iter().find(|field| field.name == step) else {
                    return nothing(format!("{} is not a field here.", quoted(step)));
                };
                let shape = match (&field.shape, node) {
                    (Shape::Either(_, shape), Some(Node::Object(..) | Node::List(_)))
                    | (Shape::Either(shape, _), _) => shape,
                    (shape, _) => shape,
                };
                let has_twin = twin_of(step).is_some_and(|twin| record.fields.iter().any(|other| other.name == twin));
                Ok(Self { path, shape, absent: field.absent, help: field.help, has_twin, node })
            }
            (_, Shape::List(shape, _) | Shape::Named(shape), _) if node.is_some() => {
                Ok(Self { path, shape, node, ..*self })
            }
            (_, Shape::List(shape, _), Absent::Entry(entry)) if !self.is_given() && step == "0" => {
                Ok(Self { path, shape, absent: Absent::Number(entry), ..*self })
            }
            (_, Shape::Named(_), _) => {
                nothing(format!("{} is not defined.{}", quoted(step), suggestion(step, self.names())))
            }
            (_, Shape::List(..), _) => nothing(format!("The list has {} entries, counted from 0.", self.len())),
            _ if self.is_given() => nothing(format!("{} is {}, and has no parts.", self.path, expected(self.shape))),
            _ => nothing(format!("The scenario has no {}.", self.path)),
        }
    }

    pub fn find(&self, path: &str) -> Result<Self> {
        path.split('.').try_fold(self.clone(), |place, step| place.at(step))
    }

    /// [`Self::find`] for a path that a user has spelt. Finding the nearest name is too slow for every look-up.
    pub fn follow(&self, path: &str) -> Result<Self> {
        path.split('.').try_fold(self.clone(), |place, step| {
            place.record().map(|record| record.field(step, &place.path)).transpose()?;
            place.at(step)
        })
    }

    pub fn len(&self) -> usize {
        match self.node {
            Some(Node::List(entries)) => entries.len(),
            _ => 0,
        }
    }

    pub fn names(&self) -> Vec<&'a str> {
        match self.node {
            Some(Node::Object(_, entries)) => entries.iter().map(|entry| entry.0.as_str()).collect(),
            _ => Vec::new(),
        }
    }

    /// The places that are given directly inside this one.
    pub fn parts(&self) -> Vec<Self> {
        match (self.node, self.shape) {
            (Some(Node::Object(None, entries)), Shape::Named(shape)) => {
                let part = |(name, node): &'a (String, Node)| Self {
                    path: join(&self.path, name),
                    shape,
                    node: Some(node),
                    ..*self
                };
                entries.iter().map(part).collect()
            }
            (Some(Node::List(entries)), _) => {
                (0..entries.len()).filter_map(|index| self.at(&index.to_string()).ok()).collect()
            }
            _ => self.names().into_iter().filter_map(|name| self.at(name).ok()).collect(),
        }
    }

    /// Which of two fields is given, where there must be one and only one.
    pub(super) fn one_of(&self, names: [&str; 2]) -> Result<usize> {
        match names.map(|name| self.names().contains(&name)) {
            [true, true] => {
                Err(self.at(names[1])?.invalid(format!("Give {} or {}, and not both.", names[0], names[1])))
            }
            [false, false] => Err(self.invalid(format!("Give {} or {}.", names[0], names[1]))),
            [_, second] => Ok(usize::from(second)),
        }
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    /// The path of the other way to give this field.
    pub fn twin(&self) -> Option<String> {
        let (parent, name) = self.path.rsplit_once('.')?;
        twin_of(name).filter(|_| self.has_twin).map(|twin| join(parent, twin))
    }

    pub fn text(&self) -> &'a str {
        match (self.node, self.absent) {
            (Some(Node::Text(text)), _) => text,
            (_, Absent::Word(word)) => word,
            _ => "",
        }
    }

    pub fn is_on(&self) -> bool {
        matches!((self.node, self.absent), (Some(Node::Flag(true)), _) | (None, Absent::Flag(true)))
    }

    pub fn formula(&self) -> Option<&'a std::rc::Rc<Expr>> {
        if let Some(Node::Formula(formula)) = self.node { Some(formula) } else { None }
    }

    /// Every expression within it.
    pub fn formulas(&self) -> Vec<&'a Expr> {
        match self.formula() {
            Some(formula) => vec![formula],
            None => self.parts().iter().flat_map(Self::formulas).collect(),
        }
    }

    pub fn range(&self) -> Result<Range> {
        match self.shape {
            Shape::Number(range) => Ok(*range),
            shape => Err(self.invalid(format!("This is {}, not a number.", expected(shape)))),
        }
    }

    pub fn invalid(&self, cause: impl Into<String>) -> Error {
        Error::invalid(&self.path, cause)
    }
}
