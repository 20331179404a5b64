using System.Text;
using System.Text.Json;

namespace Hqvp.Cli.Provisioning;

/// <summary>One entry of nanoff's file deployment, under the names that it reads.</summary>
internal sealed record DeployedFile(string DestinationFilePath, string SourceFilePath);

/// <summary>A board's files on this computer.</summary>
/// <param name="Id">The node's id.</param>
/// <param name="Port">The board's serial port, if it is known.</param>
/// <param name="Manifest">The path of the file for <c>nanoff --filedeployment</c>.</param>
/// <param name="Files">What the manifest lists.</param>
internal sealed record BoardFiles(string Id, string? Port, string Manifest, IReadOnlyList<DeployedFile> Files)
{
    private static readonly JsonSerializerOptions Layout = new() { WriteIndented = true };

    // The settings go last: a board that is waiting for them starts at once and then needs the certificate.
    public static BoardFiles Write(PrivateFolder folder, string id, string? port, byte[] settings, string? authority) =>
        authority is null
            ? Write(folder, id, port, ("node.json", settings))
            : Write(folder, id, port, ("ca.pem", Encoding.ASCII.GetBytes(authority)), ("node.json", settings));

    /// <summary>Files for the root of the board's drive, in the order in which it gets them.</summary>
    public static BoardFiles Write(
        PrivateFolder folder, string id, string? port, params (string Name, byte[] Bytes)[] contents)
    {
        folder.Create();
        List<DeployedFile> files =
            [.. contents.Select(file => new DeployedFile($@"I:\{file.Name}", folder.Write(file.Name, file.Bytes)))];
        byte[] manifest = JsonSerializer.SerializeToUtf8Bytes(new { SerialPort = port, Files = files }, Layout);
        return new(id, port, folder.Write("files.json", manifest), files);
    }
}
