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

    public static BoardFiles Write(PrivateFolder folder, string id, string? port, byte[] settings, string? authority)
    {
        folder.Create();

        // The settings go last: a board that is waiting for them starts at once and then needs the certificate.
        List<DeployedFile> files = [];
        if (authority is not null)
        {
            files.Add(new(@"I:\ca.pem", folder.Write("ca.pem", Encoding.ASCII.GetBytes(authority))));
        }

        files.Add(new(@"I:\node.json", folder.Write("node.json", settings)));
        byte[] manifest = JsonSerializer.SerializeToUtf8Bytes(new { SerialPort = port, Files = files }, Layout);
        return new(id, port, folder.Write("files.json", manifest), files);
    }
}
