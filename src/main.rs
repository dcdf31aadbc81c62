fn main() -> std::process::ExitCode {
    glen::main()
}
