namespace Hqvp.Geometry
{
    /// <summary>The rays within one sector at which a rival's curve crosses the sector's arcs or is grazed.</summary>
    internal sealed class RayEvents
    {
        // Rays nearer to each other than this are one ray in single precision.
        private const float LeastGap = 3e-7f;

        // Two crossings that this many halvings cannot part enclose nothing but rounding.
        private const int MaxDepth = 14;

        /// <summary>In rising order: four crossings and a corner on each of two arcs, two grazes, and the end.</summary>
        internal readonly float[] Rays = new float[13];

        internal int Count;
        internal float From;
        internal float To;

        internal void Add(float t)
        {
            float[] rays = Rays;
            int place = Count;
            if (t - From < LeastGap || To - t < LeastGap || place == rays.Length - 1)
            {
                return;
            }

            Count++;
            for (; place > 0 && rays[place - 1] > t; place--)
            {
                rays[place] = rays[place - 1];
            }

            rays[place] = t;
        }

        /// <summary>
        /// Adds the rays at which a quartic along the sector's arc changes sign. k0 to k4 are its Bernstein
        /// coefficients between the arc's parameters lo and hi: it has at most as many roots as they change sign.
        /// </summary>
        internal void AddRoots(
            float[] arcs, int arc, float k0, float k1, float k2, float k3, float k4, float lo, float hi, int depth)
        {
            bool n0 = k0 < 0, n1 = k1 < 0, n2 = k2 < 0, n3 = k3 < 0, n4 = k4 < 0;
            int changes = (n0 != n1 ? 1 : 0) + (n1 != n2 ? 1 : 0) + (n2 != n3 ? 1 : 0) + (n3 != n4 ? 1 : 0);
            if (changes > 1 && depth < MaxDepth)
            {
                float left1 = (k0 + k1) / 2, right3 = (k3 + k4) / 2;
                float left2 = (k0 + 2 * k1 + k2) / 4, right2 = (k2 + 2 * k3 + k4) / 4, inner = (k1 + 2 * k2 + k3) / 4;
                float left3 = (left2 + inner) / 2, right1 = (inner + right2) / 2;
                float value = (left3 + right1) / 2, middle = (lo + hi) / 2;
                AddRoots(arcs, arc, k0, left1, left2, left3, value, lo, middle, depth + 1);
                AddRoots(arcs, arc, value, right1, right2, right3, k4, middle, hi, depth + 1);
                return;
            }

            if (n0 == n4)
            {
                return;
            }

            // Newton's method, from where the control polygon crosses, kept inside a shrinking bracket.
            float below = 0, above = 1, r, s = 0.25f * (n0 != n1 ? k0 / (k0 - k1)
                : n1 != n2 ? 1 + k1 / (k1 - k2) : n2 != n3 ? 2 + k2 / (k2 - k3) : 3 + k3 / (k3 - k4));
            for (int turn = 0; turn < 30; turn++)
            {
                r = 1 - s;
                float w0 = r * r * r, w1 = 3 * r * s, w2 = w1 * s, w3 = s * s * s;
                w1 *= r;
                float left = w0 * k0 + w1 * k1 + w2 * k2 + w3 * k3, right = w0 * k1 + w1 * k2 + w2 * k3 + w3 * k4;
                float value = r * left + s * right;
                if (value < 0 == n0)
                {
                    below = s;
                }
                else
                {
                    above = s;
                }

                // A slope of the wrong sign leads to another root, just beyond the arc's end.
                float step = (n0 ? right > left : right < left) ? value / (4 * (right - left)) : 2;
                float enough = 1e-3f * r * s + 1e-7f;
                s -= step;
                if (step < enough && step > -enough)
                {
                    break;
                }

                if (s <= below || s >= above)
                {
                    s = (below + above) / 2;
                }
            }

            s = lo + (hi - lo) * s;
            r = 1 - s;
            float mixed = 2 * r * s, weight = r * r + mixed * arcs[arc + 4] + s * s;
            if (weight > 0)
            {
                Add((r * r * From + mixed * arcs[arc + 5] + s * s * To) / weight);
            }
        }
    }
}
