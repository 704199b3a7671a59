#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| redleaf_fuzz::adapter("bibtex", data));
