//! What the prose comment before a class or method says, where an annotation could have said the same.

use crate::Modifiers;

const DENIALS: &[&str] =
    &["not thread safe", "not threadsafe", "not safe for concurrent", "not safe for use by multiple"];
const FOR_TESTS: &[&str] = &[
    "visible for test",
    "exposed for test",
    "only for test",
    "for testing only",
    "for tests only",
    "used for test",
];
const OWN_NOUNS: &[&str] = &["class", "implementation", "object", "method", "type"];

/// `comment` stands before a declaration of this name, with these modifiers.
pub fn read(comment: &str, name: &str, modifiers: Modifiers) -> Modifiers {
    let is_hidden = !modifiers.intersects(Modifiers::PUBLIC | Modifiers::PRIVATE);
    let mut said = Modifiers::empty();
    if comment.contains("/**")
        && comment.contains("afe")
        && denies_safety(&plain(comment), &name.to_lowercase())
    {
        said |= Modifiers::NOT_THREAD_SAFE;
    }
    if is_hidden && comment.contains("est") && FOR_TESTS.iter().any(|phrase| plain(comment).contains(phrase))
    {
        said |= Modifiers::FOR_TESTS;
    }
    said
}

/// Lower-case words and full stops, with no markup.
fn plain(comment: &str) -> String {
    let mut text = String::new();
    for (at, part) in comment.split('<').enumerate() {
        let words = part.split_once('>').filter(|_| at > 0).map_or(part, |(_, after)| after);
        for word in words.split(|c: char| !(c.is_alphanumeric() || matches!(c, '.' | '@'))) {
            if !word.is_empty() && !word.starts_with('@') {
                text.extend(word.chars().flat_map(char::to_lowercase).chain([' ']));
            }
        }
    }
    text
}

/// Whether a sentence denies that the declared thing itself is thread-safe, and none has it both ways.
fn denies_safety(text: &str, name: &str) -> bool {
    let is_own_denial = |sentence: &str| {
        let Some(at) = DENIALS.iter().find_map(|denial| sentence.find(denial)) else { return false };
        let before: Vec<_> = sentence[..at].split_whitespace().collect();
        match before[..] {
            [] => true,
            [.., "this", noun, "is" | "are"] if OWN_NOUNS.contains(&noun) => true,
            ["it" | "instances", "is" | "are"] => true,
            [.., noun, "is"] => noun.len() > 3 && name.ends_with(noun),
            _ => false,
        }
    };
    text.split('.').any(is_own_denial)
        && !text.contains("is thread safe")
        && !text.contains("are thread safe")
}
