//! A Word file with tracked changes, made of the reading view of a document in any format.
//!
//! [`blocks`] lays the revision out as paragraphs and tables, [`paragraphs`] tracks their text and
//! marks, and [`parts`] packs them. The page's remarks, and the changes to what a reader does not
//! see, become comments.

mod blocks;
mod math;
mod moves;
mod objects;
mod paragraphs;
mod parts;

use super::Neighbours;
use super::images::Images;
use super::revision::{Purpose, Revision};
use crate::compare::Report;
use crate::container::{Packed, Unreadable};
use crate::delta::Delta;

pub fn write(
    report: &Report,
    delta: &Delta,
    author: &str,
    neighbours: &dyn Neighbours,
) -> Result<Packed, Unreadable> {
    let images = Images::new(report, neighbours);
    let is_replaced = |image: &_| images.is_replaced(image);
    let revision = Revision::new(report.file.format(), delta, Purpose::Tracking, &is_replaced);
    let mut writer = blocks::Writer::new(&revision, &images, author);
    let body = writer.body();
    Ok(Packed {
        bytes: writer.parts.pack(body)?,
        ..Packed::default()
    })
}
