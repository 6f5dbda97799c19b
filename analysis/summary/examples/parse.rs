//! Parses every Java file below a folder with tree-sitter alone, on one thread. The benchmark compares a
//! whole check with this.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let mut open = vec![PathBuf::from(std::env::args_os().nth(1).ok_or("usage: parse SOURCES")?)];
    let (mut parser, mut files) = (tree_sitter::Parser::new(), 0);
    parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(fs::read_dir(path)?.flatten().map(|entry| entry.path()));
        } else if path.extension().is_some_and(|extension| extension == "java") {
            parser.parse(fs::read(path)?, None).ok_or("the parser gave up")?;
            files += 1;
        }
    }
    println!("{files} files");
    Ok(())
}
