namespace Hqvp.Nodes
{
    /// <summary>A clock that is never set back or forward.</summary>
    public interface IClock
    {
        /// <summary>Milliseconds since any moment. The count may wrap around.</summary>
        int Milliseconds { get; }
    }
}
