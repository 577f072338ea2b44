//! Writes a list.

use super::parse::{List, Shaped};
use super::style::Style;
use super::text::TextWriter;
use crate::buffer::Buffer;
use crate::transform::column::{Base, Writer};
use crate::transform::fields::strings::slice;

impl List<'_> {
    /// Appends the entries that `order` lists, which are all of them at least once.
    pub fn write(
        &self,
        order: &[u32],
        base: Option<Base<'_>>,
        text: &mut TextWriter,
        writer: &mut Writer<'_>,
        output: &mut Buffer,
    ) {
        output.push(self.style.to_byte());
        if !matches!(self.style, Style::Text | Style::Quoted) {
            return self.shaped.write(order, base, text, writer, output);
        }
        for &entry in order {
            match slice(self.text, self.entries[entry as usize]) {
                value if self.style == Style::Text => text.extend(value),
                [b'"', inner @ .., b'"'] if !inner.starts_with(b"\"") => text.extend(inner),
                // A quote in front says that none are to be added.
                value => [b"\"", value].iter().for_each(|part| text.extend(part)),
            }
            text.end();
        }
    }
}

impl Shaped {
    fn write(
        &self,
        order: &[u32],
        base: Option<Base<'_>>,
        text: &mut TextWriter,
        writer: &mut Writer<'_>,
        output: &mut Buffer,
    ) {
        let (mut numbers, mut next) = (vec![None; self.shapes.len()], 0);
        let mut ids = writer.scratch.ids.take(order.len());
        for (id, &entry) in ids.iter_mut().zip(order) {
            let shape = self.ids[entry as usize];
            *id = *numbers[shape as usize].get_or_insert_with(|| {
                text.extend(self.shapes.get(shape));
                text.end();
                next += 1;
                next - 1
            });
        }
        writer.ids(&ids, self.shapes.len(), output);
        writer.scratch.ids.give(ids);

        if self.words.is_empty() {
            writer.subtract_base(None, &mut [], output);
        }
        for (index, words) in self.words.iter().enumerate() {
            let mut buffer = writer.scratch.integers.take(order.len());
            let values = &mut buffer[..];
            values.iter_mut().zip(order).for_each(|(value, &entry)| *value = words[entry as usize]);
            if index == 0 {
                writer.subtract_base(base, values, output);
            }
            let mut len = 0;
            for (at, &entry) in order.iter().enumerate() {
                values[len] = values[at];
                len += usize::from(
                    usize::from(self.shape_words[self.ids[entry as usize] as usize]) > index,
                );
            }
            writer.integers(&mut values[..len], output);
            writer.scratch.integers.give(buffer);
        }
    }
}
