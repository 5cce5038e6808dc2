using System.Security.Cryptography;
using AdmissionControl.Core;

namespace AdmissionControl.Server.Durability;

/// <summary>
/// Supplies the random bits that make lease ids impossible to guess. It draws them in blocks, because each draw from the system costs
/// more than a decision. It is not thread-safe.
/// </summary>
internal sealed class LeaseSecretGenerator
{
    private const int SecretBytes = sizeof(ulong) + sizeof(uint);
    private const int SecretsPerBlock = 512;

    private readonly byte[] _block = new byte[SecretBytes * SecretsPerBlock];
    private int _unusedBytes;

    public LeaseSecret Next()
    {
        if (_unusedBytes == 0)
        {
            RandomNumberGenerator.Fill(_block);
            _unusedBytes = _block.Length;
        }

        _unusedBytes -= SecretBytes;
        var first64Bits = BitConverter.ToUInt64(_block, _unusedBytes);
        var last32Bits = BitConverter.ToUInt32(_block, _unusedBytes + sizeof(ulong));
        return new LeaseSecret(first64Bits, last32Bits);
    }
}
