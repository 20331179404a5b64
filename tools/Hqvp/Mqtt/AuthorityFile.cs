using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hqvp.Cli.Mqtt;

/// <summary>The file of --ca, with the certificates that vouch for a broker.</summary>
internal static class AuthorityFile
{
    public static X509Certificate2Collection Read(string path)
    {
        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(path);
            return authorities.Count > 0 ? authorities : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (CryptographicException)
        {
            throw new BadInputException($"--ca: cannot read a certificate in PEM or DER form from {path}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"--ca: cannot read a certificate from {path}: {error.Message}");
        }
    }
}
