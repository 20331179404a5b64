using System.ComponentModel;
using System.Diagnostics;

namespace Hqvp.Cli.Provisioning;

/// <summary>Runs nanoFramework's flashing tool.</summary>
internal sealed class Nanoff(string program)
{
    // Installing the runtime includes a download and erasing the whole flash.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>Returns null on success, or what went wrong followed by nanoff's output.</summary>
    public async Task<string?> RunAsync(NanoffStep step, CancellationToken cancellation)
    {
        using Process process = Start(step);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> error = process.StandardError.ReadToEndAsync(CancellationToken.None);
        string? fault = null;
        try
        {
            await process.WaitForExitAsync(cancellation).WaitAsync(Patience, CancellationToken.None);
        }
        catch (TimeoutException)
        {
            fault = $"nanoff did not finish in {Patience.TotalMinutes} minutes";
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }

        string printed = await output + await error;
        fault ??= process.ExitCode != 0 ? $"nanoff exited with {process.ExitCode}"
            : step.Proofs.All(printed.Contains) ? null
            : "nanoff exited with 0 but did not report success";
        return fault is null ? null : $"{fault}:{Environment.NewLine}{printed.Trim()}";
    }

    private Process Start(NanoffStep step)
    {
        ProcessStartInfo start = new(program, step.Arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new RunFailedException(
                $"cannot run {program}. Install it with 'dotnet tool install -g nanoff', or name it with --nanoff.");
        }
    }
}
