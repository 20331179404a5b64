using System.ComponentModel;
using System.Diagnostics;

namespace Hqvp.Tests.Runner;

/// <summary>Runs another program.</summary>
internal static class Tool
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>Returns the lines that it printed, which <paramref name="onLine"/> sees as they come.</summary>
    /// <exception cref="RunnerException">It did not start, did not end, or exited with an error.</exception>
    public static List<string> Run(string[] command, Action<string>? onLine = null)
    {
        var lines = new List<string>();
        void Collect(object sender, DataReceivedEventArgs output)
        {
            lock (lines)
            {
                if (output.Data is { } line)
                {
                    lines.Add(line);
                    onLine?.Invoke(line);
                }
            }
        }

        using var process = new Process
        {
            StartInfo = new(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true },
        };
        process.OutputDataReceived += Collect;
        process.ErrorDataReceived += Collect;
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            throw new RunnerException(error.Message);
        }

        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            throw new RunnerException($"{command[0]} was stopped after {Patience.TotalMinutes} minutes.");
        }

        // Only this overload waits for the last of the output.
        process.WaitForExit();
        return process.ExitCode == 0
            ? lines
            : throw new RunnerException(string.Join(
                Environment.NewLine, [.. lines, $"`{string.Join(' ', command)}` exited with {process.ExitCode}."]));
    }
}
