using System.Runtime.InteropServices;

namespace MarketOps.Cli.Terminal;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation, so that the command stops in good order. A second ends it at once.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption() => _registrations = [On(PosixSignal.SIGINT, exitCode: 130), On(PosixSignal.SIGTERM, exitCode: 143)];

    public CancellationToken Token => _source.Token;

    /// <summary>What a shell reports for the signal: 128 and its number.</summary>
    public int ExitCode { get; private set; }

    public void Dispose()
    {
        foreach (var registration in _registrations)
            registration.Dispose();
        _source.Dispose();
    }

    private PosixSignalRegistration On(PosixSignal signal, int exitCode) => PosixSignalRegistration.Create(signal, context =>
    {
        if (_source.IsCancellationRequested)
            Environment.Exit(exitCode);
        context.Cancel = true;
        ExitCode = exitCode;
        _ = _source.CancelAsync();
    });
}
