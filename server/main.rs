fn main() -> std::process::ExitCode {
    llgram::cli::main()
}
