//! What a workbook says beside its cells, and the library does not hand on: hidden rows, and a wish to be recalculated.

use std::io::{BufReader, Cursor};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// The zip archive of an xlsx file.
pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|own| own.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

fn is_on(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

/// Hands on each element of this name in the part whose path ends so. The library reports any damage to the part.
fn each(archive: &mut Archive, ending: &str, name: &str, visit: &mut dyn FnMut(&BytesStart)) {
    let Some(Ok(part)) = position(archive, ending).map(|index| archive.by_index(index)) else { return };
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == name => {
                visit(&element)
            }
            Ok(Event::Eof) | Err(_) => return,
            _ => {}
        }
        buffer.clear();
    }
}

pub(super) fn position(archive: &Archive, ending: &str) -> Option<usize> {
    archive.file_names().position(|name| name.is_ok_and(|name| name.ends_with(ending)))
}

/// Programs that write formulas without computing them store 0, and ask for this.
pub(super) fn wants_recalculation(archive: &mut Archive) -> bool {
    let mut wants = false;
    each(archive, "workbook.xml", "calcPr", &mut |element| wants |= is_on(element, "fullCalcOnLoad"));
    wants
}

/// How the path of a sheet's part ends.
pub(super) fn part_of(archive: &mut Archive, sheet: usize) -> Option<String> {
    let (mut ids, mut target) = (Vec::new(), None);
    each(archive, "workbook.xml", "sheet", &mut |element| ids.push(attribute(element, "id")));
    each(archive, "workbook.xml.rels", "Relationship", &mut |element| {
        if Some(&attribute(element, "Id")) == ids.get(sheet) {
            target = attribute(element, "Target");
        }
    });
    target.map(|target| target.trim_start_matches('/').into())
}

/// Their lines, in rising order.
pub(super) fn hidden_rows(archive: &mut Archive, part: &str) -> Vec<u32> {
    let (mut hidden, mut line) = (Vec::new(), 0_u32);
    each(archive, part, "row", &mut |element| {
        line = attribute(element, "r").and_then(|own| own.parse().ok()).unwrap_or(line.saturating_add(1));
        hidden.extend(is_on(element, "hidden").then_some(line));
    });
    hidden.sort_unstable();
    hidden
}
