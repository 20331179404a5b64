namespace Hqvp.Protocol
{
    /// <summary>What the swarm has been asked to do with its cells.</summary>
    public enum Goal
    {
        /// <summary>Only compute the cells.</summary>
        None,

        /// <summary>Move towards the centroids.</summary>
        Cover,

        /// <summary>Adjust the gains until each area matches its share.</summary>
        Balance,
    }
}
