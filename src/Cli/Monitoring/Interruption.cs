using System.Runtime.InteropServices;

namespace AtRisk.Cli;

/// <summary>Turns the signals that ask a program to stop into cancellation, so that a run can clean up.</summary>
internal static class Interruption
{
    // SIGXFSZ would kill the process at a file-size limit. Ignored, it becomes a failed write.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private const PosixSignal OutOfProcessorTime = (PosixSignal)24;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);
    private static readonly CancellationTokenSource Source = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static int reported;

    /// <summary>The exit code, 128 plus the signal's number as shells have it, and the message; null until a signal comes.</summary>
    public static (int Code, string Message)? Happened { get; private set; }

    public static CancellationToken Listen(Log log)
    {
        if (Registrations.Count == 0)
        {
            Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Stop(signal, 130, "SIGINT", log)));
            Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Stop(signal, 143, "SIGTERM", log)));
            if (!OperatingSystem.IsWindows())
            {
                Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => Stop(signal, 129, "SIGHUP", log)));
                Registrations.Add(
                    PosixSignalRegistration.Create(OutOfProcessorTime, signal => Stop(signal, 152, "SIGXCPU, the limit on processor time", log))
                );
                Registrations.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
            }
        }

        return Source.Token;
    }

    private static void Stop(PosixSignalContext signal, int code, string name, Log log)
    {
        signal.Cancel = true;
        if (Interlocked.Exchange(ref reported, 1) == 1)
        {
            return;
        }

        Happened = (code, $"Stopped by {name}.");

        // Work that waits on a pipe never looks at the token. The output folder cleans up at exit all the same.
        new Thread(() =>
        {
            Thread.Sleep(Grace);
            Environment.Exit(Failure.Of(new OperationCanceledException(), log));
        })
        {
            IsBackground = true,
        }.Start();
        Source.Cancel();
    }
}
