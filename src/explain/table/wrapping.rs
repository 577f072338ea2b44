//! Takes away what is around a table that was pasted from a document or from source code.

/// `text` without the lines that open and close a Markdown code block.
pub fn without_fences(text: &str) -> String {
    blanked(text, |line| {
        // With a weight after them, the backticks are a symbol.
        let language = line.trim().strip_prefix("```").map(str::trim_start);
        language.is_some_and(|it| {
            it.chars().all(char::is_alphanumeric) && !it.starts_with(char::is_numeric)
        })
    })
}

/// `text` with the lines that `is_dropped` picks made empty, so that the others keep their numbers.
pub fn blanked(text: &str, is_dropped: impl Fn(&str) -> bool) -> String {
    const LINE_ENDS: [char; 2] = ['\n', '\r'];
    let lines = text.split_inclusive(LINE_ENDS).map(|line| {
        let content = line.trim_end_matches(LINE_ENDS);
        if is_dropped(content) { &line[content.len()..] } else { line }
    });
    lines.collect()
}
