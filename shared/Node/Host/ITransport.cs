namespace Hqvp.Nodes
{
    /// <summary>
    /// An MQTT connection at QoS 0 with a clean session. Calls come under the node's lock, and only while it is
    /// connected. They must reach the broker in order, must not wait for the network and must not call the node.
    /// What is lost or throws is repaired.
    /// </summary>
    public interface ITransport
    {
        /// <summary>Sends a message. The node never changes the array afterwards.</summary>
        void Publish(string topic, byte[] payload, bool retain);

        /// <summary>Subscribes to all the filters in one packet.</summary>
        void Subscribe(string[] filters);

        /// <summary>Ends a subscription.</summary>
        void Unsubscribe(string filter);
    }
}
