# The rule catalogue. After a change, run `python -m nmsim.reference docs`.

introduction: |
  Every rejected, cancelled or re-priced order carries one of these rule ids. Each rule links to a
  scenario that triggers it, and the same folders hold more for other clauses, venues and groups:

  ```sh
  nmsim run nmsim/reference/examples/trade_at/ordinary_iso.yaml
  nmsim run nmsim/reference/examples
  ```

  A rule's standing says how far to trust it. Several letters mean that its clauses differ, and a
  letter in the text marks one clause. The rule number is blank where it could not be checked.

  | Standing | Meaning |
  | --- | --- |
  | F | Stated in a filing: SR-BATS-2014-041, SR-BatsBZX-2016-16, SR-BatsBZX-2016-29, SR-BatsEDGA-2016-15 or SR-NYSE-2016-62 |
  | S | From another public source, such as a regulation, specification or fee schedule; some are later than 2016 |
  | U | Unverified: thought to be the 2016 rule |
  | M | A modelling choice |

  Rules are described for one side, and the other is its mirror image. An "away" quote is another
  venue's. The pilot groups are C (control) and the test groups G1, G2 and G3; "Plan" is the Tick
  Size Pilot's.

  NMS-3, NMS-9, PILOT-2, PILOT-3 and SIP-5 come before any venue's own rules. A resting order that
  they block is skipped. An incoming one is routed, re-priced or cancelled, as its terms allow.

families:
  - title: Every equity venue
    rules:
      - id: NMS-1
        title: Price increments
        standing: [S]
        number: Reg NMS Rule 612
        example: nms/increments.yaml
        behaviour: >-
          The tick is $0.01 at $1.00 and above, and $0.0001 below. An order or replace off the tick
          is rejected.
      - id: NMS-2
        title: Protected quotes
        standing: [U]
        example: nms/protected_quote.yaml
        behaviour: >-
          A venue quotes its best price whose displayed shares add up to a round lot, in whole round
          lots. A round lot is 100 shares unless the symbol has a `round_lot`. Hidden shares and
          reserve do not count.
      - id: NMS-3
        title: Order protection
        standing: [S]
        number: Reg NMS Rule 611
        example: nms/trade_through_bzx.yaml
        behaviour: >-
          Between 09:30 and 16:00 a venue does not trade at a price worse than an away protected
          quote, for either party. Excepted are ISOs, quotes that the venue has routed for in full,
          crossed markets, self-help, auctions, and benchmark, stopped and non-regular-way reports.
        choices:
          - >-
            A venue judges an incoming order, to its end, against the NBBO that it knew when the
            order arrived.
      - id: NMS-4
        title: No locking or crossing
        standing: [S]
        number: Reg NMS Rule 610(d)
        example: nms/locking.yaml
        behaviour: >-
          Only a Day ISO may be newly displayed at or through an away protected quote. Latency can
          still lock the market.
        choices:
          - >-
            A reserve order's refill is a new display. If an away quote has since locked or crossed
            it, it slides, or on the NYSE is routed or cancelled.
          - >-
            This also holds outside regular hours. An order already displayed keeps its price when
            an away quote locks it.
      - id: NMS-5
        title: Intermarket sweep orders
        standing: [S]
        example: nms/iso_walks_the_book.yaml
        behaviour: >-
          With `iso: iso` the sender vouches for all protected quotes better than the limit, and for
          a Day order those at the limit too. The venue takes its word and does not route the order.
        choices:
          - >-
            A replace does not renew the mark.
      - id: NMS-6
        title: Self-help
        standing: [S, M]
        example: nms/self_help.yaml
        behaviour: >-
          A venue or the router that waits one second for the answer to an IOC child ignores the
          silent venue's quotes until it next answers.
        choices:
          - >-
            One silence is enough. A venue that is `down` keeps what it is sent and answers when it
            is `up`; it rejects children whose senders have stopped waiting.
      - id: NMS-7
        title: Quotes already routed for
        standing: [S]
        example: nms/routed_quote_is_disregarded.yaml
        behaviour: >-
          After sending for all of a quote, the sender treats it as gone, for up to one second or
          until that venue quotes again.
        choices:
          - >-
            A reply does not end this by itself: the sender waits for the quote update that the
            reply announces. If the quote was backed by reserve, posting the rest of the order can
            lock it.
      - id: NMS-8
        title: Flickering quotes
        standing: [M]
        example: nms/flickering_quote.yaml
        behaviour: >-
          Venues honour a quote from the moment they hear of it. They do not use the exception for a
          quote that was worse within the last second.
      - id: NMS-9
        title: Short-sale restriction
        standing: [S]
        number: Reg SHO Rule 201
        example: nms/short_sale_bzx.yaml
        behaviour: >-
          A trade 10% or more below `prev_close` restricts `sell_short` orders until the end of the
          next trading day. They may trade and be displayed only above the NBB, unless already
          displayed above it when the bid rose. Day limit orders are held one tick above the NBB;
          what is left of IOC and market orders is cancelled. `sell_short_exempt` is free of this.
        choices:
          - >-
            A held order follows the NBB back down toward its limit.
      - id: NMS-10
        title: Trade price, replaces and minimums
        standing: [S, M]
        example: nms/fill_or_kill.yaml
        behaviour: >-
          The resting order's ranked price is the trade price. Only a replace that just lowers the
          size keeps the order's place. `tif: fok` and `min_qty` are tested against the shares that
          the other rules let the order take.
        choices:
          - >-
            A replace keeps the order's instructions. FOK and minimum-quantity orders do not route.
          - >-
            While shares are routed away, a replace may not make the price less aggressive, nor
            the size less than those shares and its fills.
          - >-
            On an order that comes to be displayed, `min_qty` holds only for what it takes.
      - id: NMS-11
        title: Hours
        standing: [U]
        example: nms/hours.yaml
        behaviour: >-
          BZX and EDGA trade 08:00 to 17:00. The NYSE and BZX Options trade 09:30 to 16:00. Day
          orders expire at 16:00.
        choices:
          - >-
            A closed venue rejects orders, except that the NYSE keeps them for its opening. A Day
            order entered after 16:00 lasts until its venue closes. Weekends are skipped; holidays
            are not modelled.
      - id: NMS-12
        title: Routing
        standing: [U]
        example: nms/routing_bzx.yaml
        behaviour: >-
          An order with `route: true` works price by price: the venue's own shares first, then IOC
          children to the away quotes that block it. Returned shares start again as a new arrival.
        choices:
          - >-
            What is left posts without waiting for the children's replies.
      - id: NMS-13
        title: Options order protection
        standing: [U]
        example: options/protection.yaml
        behaviour: >-
          BZX Options does not trade through or lock another options venue's quote, unless the order
          is an ISO.

  - title: The Tick Size Pilot
    rules:
      - id: PILOT-1
        title: Quoting increment
        standing: [F, U]
        number: BZX 11.27(a)(4) to (6); NYSE 67(c) to (e)
        example: pilot/quoting_g1.yaml
        behaviour: >-
          In G1, G2 and G3 every limit, a midpoint order's included, must be a multiple of $0.05,
          and so must a peg's offset (U). C follows NMS-1, and RPI orders NYSE-5.
      - id: PILOT-2
        title: Trading increment
        standing: [F, S]
        number: Plan VI(B) to (D)
        example: pilot/half_tick_passed_over_g2.yaml
        behaviour: >-
          G2 and G3 print only on multiples of $0.05, apart from midpoint trades, retail orders
          improved by at least $0.005 (S), and negotiated trades. G1 has no such limit.
      - id: PILOT-3
        title: Trade-at
        standing: [F]
        number: Plan VI(D); BZX 11.27(a)(6)(D); NYSE 67(e)(4)(A)
        example: trade_at/blocked_day_order_slides.yaml
        behaviour: >-
          In G3, during regular hours, a venue may not trade at a price that any away venue has as
          its protected bid or offer, best or not, without an exception. This binds the resting
          order too.
      - id: PILOT-4
        title: Display exception
        standing: [F, U]
        example: trade_at/display_edga.yaml
        behaviour: >-
          Shares that the venue displayed at that price before the order arrived (U) may trade. Its
          reserve and hidden shares there may not.
        choices:
          - >-
            Displayed odd lots count.
      - id: PILOT-5
        title: Trade-at ISO
        standing: [F, M]
        number: BZX 11.27(a)(7)(A)(i); NYSE 67(a)(1)(D)
        example: trade_at/trade_at_iso_passes_over.yaml
        behaviour: >-
          With `iso: trade_at` the sender vouches for all protected quotes up to and including the
          limit, so the order may take hidden shares at those prices. The mark covers one side: a
          seller passes over (M) a hidden bid ranked at an away protected offer.
      - id: PILOT-6
        title: Ordinary ISO under Trade-at
        standing: [F, M]
        number: NYSE 67(f)(4)(B)
        example: trade_at/ordinary_iso.yaml
        behaviour: >-
          An ordinary ISO takes hidden shares at a protected price only if its limit goes beyond
          that price. The NYSE's filing says so; the other venues do the same here (M).
      - id: PILOT-7
        title: Routing under Trade-at
        standing: [F, U]
        number: NYSE 67(f)(4)(A)
        example: trade_at/route_without_waiting.yaml
        behaviour: >-
          At each price, a routable order with no exception takes displayed shares and routes to the
          away quotes. If its children cover them in full, it takes hidden shares at once.
          Unverified for BZX and EDGA.
      - id: PILOT-8
        title: Block Size
        standing: [F, U, M]
        number: NYSE 67(e)(4)(C)(iii)
        example: trade_at/block_by_value.yaml
        behaviour: >-
          An order that arrives with 5,000 shares or $100,000 (U) is free of Trade-at, though not of
          NMS-3, and stays so if the venue routes part of it. BZX and EDGA grant this when they can
          at once fill all that is left, or Block Size of it (M). Separate orders are not added
          together.
        choices:
          - >-
            A venue values an order at the price for which it needs the exception; the router, at
            its limit.
      - id: PILOT-9
        title: Other Trade-at exceptions
        standing: [F, S, U]
        example: trade_at/off_exchange_reports.yaml
        behaviour: >-
          Midpoint trades (F). Improved retail orders, self-help, auctions and negotiated trades
          (S). Crossed markets, and stopped, non-regular-way, fractional and error-correction trades
          (U). See [off-exchange trades](#off-exchange-trades).
        choices:
          - >-
            A locked market is no exception, and has a midpoint only for midpoint pegs.
      - id: PILOT-10
        title: Closing below $1.00
        standing: [S]
        example: pilot/below_a_dollar_g2.yaml
        behaviour: >-
          A G1, G2 or G3 stock whose close is under $1.00 trades as C from then on.

  - title: BZX and EDGA
    rules:
      - id: BATS-1
        title: Priority
        standing: [F, U]
        number: BZX 11.12(a)(2)
        example: bats/priority.yaml
        behaviour: >-
          Best price first. Within a price: displayed orders (F), hidden limits, hidden pegs,
          midpoint pegs, reserve, discretion, supplemental pegs; each class by time. Once an
          incoming order is done, a reserve order showing less than a round lot is topped up and
          goes to the back, here and on the NYSE.
        choices:
          - >-
            At its ranked price, a slid order comes after orders displayed there and before hidden
            ones.
      - id: BATS-2
        title: Market orders
        standing: [F]
        number: BZX 11.9(a)(2), 11.27(c)(1); EDGA 11.8(a)(7), 11.21(c)(1)
        example: bats/market_collar_g1.yaml
        behaviour: >-
          A market order respects away quotes and goes at most $0.50 or 5%, whichever is more,
          beyond the NBBO at its arrival. For the 5% test, a trade's price is rounded to the quoting
          increment, toward the NBBO. The rest is cancelled.
      - id: BATS-3
        title: Primary peg
        standing: [F, U]
        number: BZX 11.9(c)(8)
        example: pegs/no_chasing.yaml
        behaviour: >-
          Priced at its own side of the NBBO plus `offset`, up to its limit. Only a hidden one may
          have a positive offset (U for EDGA). Pegs do not route, and lose their time when they
          move.
        choices:
          - >-
            Primary pegs follow an NBBO that leaves out every venue's displayed pegs, so that they
            cannot hold each other up.
          - >-
            A peg of any kind with nothing to follow stays open and waits off the book.
      - id: BATS-4
        title: Market peg
        standing: [F]
        number: BZX 11.9(c)(8)(B)
        example: pegs/market_peg.yaml
        behaviour: >-
          Priced at the far side of the NBBO plus `offset`. It is hidden; `hidden: false` is
          rejected.
      - id: BATS-5
        title: Midpoint peg
        standing: [F, U]
        number: BZX 11.9(c)(9)
        example: pegs/midpoint_needs_a_market.yaml
        behaviour: >-
          Hidden at the midpoint, up to its limit. `alt_peg` also keeps it within one tick of its
          own side. It waits while the NBBO is one-sided or crossed (U).
      - id: BATS-6
        title: Market maker peg
        standing: [F, U]
        number: BZX 11.9(c)(16); EDGA 11.8(f), 11.21(c)(5)
        example: pegs/market_maker_repegs.yaml
        behaviour: >-
          Displayed a set percentage behind its side of the NBBO, or behind the last sale if that
          side is empty, rounded toward the market. The percentage (U) is 8 in tier 1 (20 before
          09:45 and from 15:35), 28 in tier 2, and 30 in tier 2 under $1.00. It re-pegs when it has
          drifted 1.5 points further away.
        choices:
          - >-
            It also re-pegs when the market comes back to it. Before the day's first trade, the last
            sale is the previous close.
      - id: BATS-7
        title: Supplemental peg
        standing: [F]
        number: BZX 11.9(c)(19); EDGA 11.8(g)
        example: pegs/supplemental_g1.yaml
        behaviour: >-
          Hidden at its own side of the NBBO. It meets only an order that would otherwise route, and
          only if the supplemental pegs there can fill that order.
      - id: BATS-8
        title: Discretionary order
        standing: [F, S]
        number: BZX 11.9(c)(10); EDGA 11.6(d)
        example: bats/discretion_limits.yaml
        behaviour: >-
          Rests at `price` and will trade as far as `discretion`, going no further than the other
          order requires.
      - id: BATS-9
        title: Display-price sliding
        standing: [F, S, M]
        number: BZX 11.9(g)(1)
        example: sliding/price_adjust.yaml
        behaviour: >-
          A displayed order that would lock or cross an away quote is ranked at that quote's price
          and displayed a tick behind. When the quote leaves, `slide: single` moves the display to
          that price (M), with a new time, and stops; `multiple` goes on toward the limit. `adjust`
          is like `single` but ranks where it displays. `cancel` cancels instead. If an away quote
          locks the display, the rank falls back to it.
      - id: BATS-10
        title: Hidden orders that would cross
        standing: [U]
        example: sliding/hidden_at_locking_price.yaml
        behaviour: >-
          A hidden order is ranked no further than the best away quote opposite.
        choices:
          - >-
            It follows that quote back toward its limit.
      - id: BATS-11
        title: Post Only
        standing: [F, U]
        number: BZX 11.9(c)(6)
        example: bats/locked_hidden_order.yaml
        behaviour: >-
          It does not route, and takes only below $1.00 or when the improvement on its limit covers
          the removal fee and the lost rebate. If not, it posts, even against a hidden or slid order
          at its price, or is cancelled if it would lock a displayed one (U).
      - id: BATS-12
        title: Half-tick trades
        standing: [F, U, M]
        number: BZX 11.9(g)(1)(E), 11.13(a)(4)(D)
        example: bats/locked_hidden_order.yaml
        behaviour: >-
          A slid or hidden (U) order ranked where the other side is displayed cannot trade at that
          price. An order priced through it trades half a tick inside, unless PILOT-2 rules that
          price out (M).
        choices:
          - >-
            If the away quote leaves first, the slid order stays as it is until the display opposite
            goes too; so also under DIFF-7 and OPT-3. DIFF-8 comes before this.
          - >-
            A displayed order that is first in line passes nobody, and may itself take the hidden
            order once nothing else forbids it.
      - id: BATS-13
        title: Partial Post Only at Limit
        standing: [F, S]
        number: BZX 11.9(c)(7)
        example: bats/partial_post_only.yaml
        behaviour: >-
          BZX only. It takes everything better than its limit. At the limit it takes only if it can
          clear that price with at most `max_remove_pct` of its remaining shares (S).
      - id: BATS-14
        title: Super Aggressive
        standing: [F, S]
        number: BZX 11.13(b)(4)(C)
        example: bats/super_aggressive_behind.yaml
        behaviour: >-
          A resting order with `route: super_aggressive` routes to an away quote that locks or
          crosses it (S). If it is first in priority, it also takes a Post Only or Partial Post Only
          that would lock it.
        choices:
          - >-
            Two such orders that lock each other both route, and both miss. So after a few misses in
            a row an order stays put for five minutes: four on the cluster file's first venue, five
            on its second, and so on. The one that tries longer then takes the other.
      - id: BATS-15
        title: Self-trade prevention
        standing: [S]
        example: bats/self_trade.yaml
        behaviour: >-
          When both orders have `stp` and share an `mpid`, the incoming one's mark decides:
          `cancel_newest`, `cancel_oldest`, `cancel_both`, `cancel_smallest`, or `decrement`, which
          cancels the smaller and takes its size off the larger. Equal sizes cancel both.
      - id: BATS-16
        title: Fees
        standing: [S, U]
        example: bats/fees.yaml
        behaviour: >-
          Set in the cluster file. The defaults, to add and to remove a share: BZX -0.0020 and
          0.0030 (2017 schedule); EDGA 0.0005 and -0.0002 (2014); NYSE -0.0014 and 0.00275 (U). BZX
          Options, a contract: -0.25 and 0.50 (U). Negative is a rebate.

  - title: Where BZX and EDGA differ
    introduction: >-
      BZX follows its proposal, SR-BatsBZX-2016-29. EDGA follows the approved amendment,
      SR-BatsEDGA-2016-15. A cluster file can [give either rulebook to any
      venue](../nmsim/reference/examples/differences/bzx_under_edga_rules.yaml).
    rules:
      - id: DIFF-1
        title: Market pegs
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(2)
        example: differences/market_peg_takes_g1.yaml
        behaviour: >-
          BZX rejects them in G3; in G1 and G2 they take a locking Post Only, as in BATS-14. EDGA
          rejects them in all four pilot groups.
      - id: DIFF-2
        title: Alternative midpoint peg
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(3)
        example: differences/types_c.yaml
        behaviour: >-
          BZX rejects `alt_peg` in G1, G2 and G3. EDGA rejects it in C as well.
      - id: DIFF-3
        title: Discretionary orders
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(4)
        example: differences/types_g1.yaml
        behaviour: >-
          Both reject them in all four pilot groups.
      - id: DIFF-4
        title: Supplemental pegs
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(6)
        example: differences/types_g2.yaml
        behaviour: >-
          BZX rejects them in G3, and EDGA in all four pilot groups.
      - id: DIFF-5
        title: Hidden orders beyond the midpoint
        standing: [F, M]
        number: BZX 11.27(c)
        example: differences/hidden_follows_midpoint.yaml
        behaviour: >-
          In G3, BZX ranks them at the midpoint and moves them with it, up to their limit (M). EDGA
          applies only BATS-10.
      - id: DIFF-6
        title: Slid orders at the midpoint
        standing: [F, M]
        number: BZX 11.27(c); EDGA 11.21(c)
        example: differences/slid_midpoint_bzx.yaml
        behaviour: >-
          In G3 both venues rank a slid order at the midpoint. If there is none, or it is behind the
          order's display, the order ranks at its display (M).
        choices:
          - >-
            The order's own display counts toward that midpoint.
      - id: DIFF-7
        title: A Post Only opposite a slid order
        standing: [F, M]
        number: EDGA 11.21(c)
        example: differences/post_only_edga_g1.yaml
        behaviour: >-
          In C, G1 and G2, EDGA posts the Post Only regardless of fees (M), and ranks the slid order
          at the midpoint while anything is displayed at the locking price (M). BZX applies BATS-11
          and BATS-12.
      - id: DIFF-8
        title: Sliding onto a hidden order
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)
        example: differences/widening_bzx_g3.yaml
        behaviour: >-
          If a hidden order rests opposite the price that a `single` slide would move to, the slid
          order is cancelled; a `multiple` one moves and may trade. BZX does this in G3, and EDGA in
          all four pilot groups.

  - title: BZX Options
    rules:
      - id: OPT-1
        title: Ticks
        standing: [F, U]
        example: options/ticks_penny.yaml
        behaviour: >-
          Below $3.00 and from $3.00: $0.01 and $0.05 in penny classes, $0.05 and $0.10 in the rest
          (U). A single contract makes a protected quote. The pilot and half-tick trades do not
          apply.
      - id: OPT-2
        title: Sliding and Post Only
        standing: [F]
        number: BZX 21.1(h), 21.1(d)(8)
        example: options/post_only_fee_test.yaml
        behaviour: >-
          As BATS-9 and BATS-11, except that a Post Only weighs the fees below $1.00 too.
      - id: OPT-3
        title: A Post Only opposite a slid order
        standing: [F]
        number: BZX 21.1(h)(5)
        example: options/one_cent_inside.yaml
        behaviour: >-
          The Post Only posts. While anything is displayed at that price, the slid order ranks one
          cent behind it, on or off the tick. Its display does not move.

  - title: NYSE
    introduction: >-
      The rules before Pillar, with Rule 67 as amended by SR-NYSE-2016-62.
    rules:
      - id: NYSE-1
        title: Parity
        standing: [S, U]
        example: nyse/wheel_with_odd_lots.yaml
        behaviour: >-
          Displayed shares at a price trade before hidden ones. Each is dealt a round lot at a time
          among the participants: every floor broker, the DMM, and the book. They sit in order of
          arrival, and the next trade resumes the turn. One participant's orders go by time.
        choices:
          - >-
            Displayed and hidden shares have separate wheels. An odd lot does not use up a turn.
      - id: NYSE-2
        title: Setter priority
        standing: [S, U]
        example: nyse/setter_each_execution.yaml
        behaviour: >-
          An order that was the lone displayed round lot when its price became the NYSE's best takes
          15% of each incoming order, rounded up to a round lot, before parity.
        choices:
          - >-
            A reserve order stops being the setter when it refills.
      - id: NYSE-3
        title: Trade-at ISO
        standing: [F]
        number: NYSE 67(f)(1)
        example: nyse/trade_at_iso.yaml
        behaviour: >-
          Allowed in any security, as IOC only, with or without `min_qty`. One sent before the open
          joins the opening auction. Floor quotes cannot carry the mark, and it is rejected during a
          halt or pause.
      - id: NYSE-4
        title: Mid-Point Passive Liquidity
        standing: [F, U]
        number: NYSE 13(d)(1)(A), 67(f)(2)
        example: nyse/midpoint.yaml
        behaviour: >-
          A `midpoint_peg` trades at the midpoint only. It waits if that is past its limit or a
          band, or the market is locked or crossed (U).
      - id: NYSE-5
        title: Retail Price Improvement
        standing: [F, S, U]
        number: NYSE 67(f)(3)
        example: nyse/retail_g2.yaml
        behaviour: >-
          An `rpi` order is hidden, priced in $0.001 ($0.005 in G2 and G3), and open only to
          `retail` orders while it betters the protected quote (S). A retail order does not rest,
          and gets one price for all its RPI fills: that of the last one it needs (U).
      - id: NYSE-6
        title: Order of execution in G3
        standing: [F, U]
        number: NYSE 67(f)(4)(A)
        example: nyse/held_market_orders.yaml
        behaviour: >-
          At a price: displayed shares, away protected quotes, held market orders by time, then
          hidden shares on parity. A Day market order is held, undisplayed, when a band or NMS-9
          stops it (U).
        choices:
          - >-
            Outside G3 such a market order is cancelled. In G3 it is held whenever the band is
            nearer than its collar, even if nothing was on offer beyond the band.
      - id: NYSE-7
        title: ISOs in G3
        standing: [F]
        number: NYSE 67(f)(4)(B)
        example: nyse/day_iso.yaml
        behaviour: >-
          An arriving Day ISO has the Trade-at ISO's exception. An IOC ISO has only PILOT-6.
      - id: NYSE-8
        title: Resting hidden interest in G3
        standing: [F, M]
        number: NYSE 67(f)(4)(C)
        example: nyse/hidden_meets_an_away_offer.yaml
        behaviour: >-
          Hidden buying, reserve and discretion included, does not trade at an away offer's price.
          At an away bid's price it needs an ISO as in PILOT-5, PILOT-6 or NYSE-7, or routing first.
          When an away offer reaches it, a routable order routes, a peg steps back, and any other is
          cancelled (M).
        choices:
          - >-
            A reserve order or d-Quote is cancelled whole, its displayed part too.
      - id: NYSE-9
        title: Cross Function
        standing: [F, S, U, M]
        number: NYSE 67(f)(4)(E), 76.10
        example: nyse/cross_terms.yaml
        behaviour: >-
          A `cross` of 10,000 shares (S) or $200,000 (U), at a permitted price within the NBBO (S),
          prints immediately (M). Any other is rejected. No other NYSE order has the Block Size
          exception.
      - id: NYSE-10
        title: Self-trade prevention
        standing: [F, S]
        number: NYSE 67(f)(4)(F)
        example: nyse/stpn_in_group_three.yaml
        behaviour: >-
          `cancel_newest` is STPN and `cancel_oldest` STPO (S). In G3 an STPN order that meets its
          own MPID's displayed order is cancelled without routing or taking hidden shares.
        choices:
          - >-
            STPN first takes other firms' displayed shares at that price.
      - id: NYSE-11
        title: g-Quotes and Buy Minus/Zero Plus
        standing: [F, U]
        number: NYSE 67(f)(4)(G)
        example: nyse/group_three_refusals.yaml
        behaviour: >-
          Both are rejected in G3. In other stocks a g-Quote is last at its price, and a
          `buy_minus_zero_plus` order pays no more than the last sale, its own fills included (U).
      - id: NYSE-12
        title: d-Quotes
        standing: [F, U]
        number: NYSE 70.25(a)(ii), 67(f)(5)
        example: nyse/d_quote_c.yaml
        behaviour: >-
          A d-Quote stretches from its price toward `discretion`, as little as needed (U), for up to
          `discretion_qty` shares, ranking there as hidden. In the four pilot groups a buyer's
          discretion stops short of an away offer, and is off while an away bid matches or betters
          its price.
      - id: NYSE-13
        title: Trading collar
        standing: [F, U, M]
        number: NYSE 1000(c)(i), 67(f)(2)
        example: nyse/collar_g2.yaml
        behaviour: >-
          An order trades and routes no further beyond the arrival NBBO than 10% up to $25, 5% up to
          $50, and 3% above (U). Its remainder is cancelled. Both sides' collars round down to the
          trading increment (M).
      - id: NYSE-14
        title: The NYSE's own bands
        standing: [F]
        number: NYSE 80C(a)(8)
        example: nyse/own_bands_g1.yaml
        behaviour: >-
          From an opening or reopening until the SIP's bands reach it, the NYSE applies bands that
          it computes itself, rounded to the nearest quoting increment.
      - id: NYSE-15
        title: Pre-opening indications
        standing: [F, U]
        number: NYSE 15(a), 67(f)(2)
        example: nyse/indication_g2.yaml
        behaviour: >-
          If the stock would open over 5% from its last close (U), the NYSE publishes a price range
          on the quoting increment.
        choices:
          - >-
            The range is one tick on each side of the would-be price.
      - id: NYSE-16
        title: Auctions
        standing: [M]
        example: nyse/auction_most_volume.yaml
        behaviour: >-
          In place of the DMM, the opening, reopenings and the close pick one price on the trading
          increment: by volume, then smallest imbalance, then distance from the last sale.
        choices:
          - >-
            Orders fill by price, then displayed before hidden, then time. Pegs and RPI orders take
            no part.
      - id: NYSE-17
        title: Locking orders and pegging interest
        standing: [F, M]
        number: NYSE 13(f)(1)(A)
        example: nyse/pegging_interest.yaml
        behaviour: >-
          The NYSE does not slide: it cancels a non-routable Day order that would lock or cross an
          away quote (M). A `primary_peg` tracks the protected quote on its own side.

  - title: The SIP
    rules:
      - id: SIP-1
        title: The tape
        standing: [S]
        example: sip/tape.yaml
        behaviour: >-
          Each symbol has one numbered sequence, without gaps, of venue quotes, NBBOs, trades,
          bands, trading states and short-sale states. Quotes and trades carry both the venue's time
          and the SIP's.
      - id: SIP-2
        title: The NBBO
        standing: [S]
        example: sip/new_quote_loses_time.yaml
        behaviour: >-
          Each side goes to one venue, with that venue's size: by price, then size, then the age of
          its quote. Any update makes both sides of a quote new. The NBBO can lock or cross.
      - id: SIP-3
        title: Sale conditions
        standing: [S]
        example: nms/iso_walks_the_book.yaml
        behaviour: >-
          `F` sweep, `O` opening, `5` reopening, `6` closing, `I` odd lot, `T` extended hours, `X`
          cross; and a flag for trades exempt from NMS-3.
      - id: SIP-4
        title: Price bands
        standing: [S]
        number: LULD Plan
        example: sip/reference_price.yaml
        behaviour: >-
          In regular hours, for a symbol with a `prev_close`. The width is 5% in tier 1 and 10% in
          tier 2 if that close is above $3.00, 20% down to $0.75, and otherwise $0.15 or 75%,
          whichever is less. It doubles before 09:45 and from 15:35. Bands are in pennies. The
          reference follows the mean trade price of the last five minutes, in steps of at least 1%,
          at least 30 seconds apart.
        choices:
          - >-
            The day's first reference is the previous close, whatever the opening price. After a
            pause it is the reopening price, or the band that was reached if nothing traded.
      - id: SIP-5
        title: Limit states and pauses
        standing: [S, M]
        number: LULD Plan
        example: sip/pause_and_reopening.yaml
        behaviour: >-
          No trade prints outside the bands, and an order priced past its band is held at it. An NBB
          at the upper band, or NBO at the lower, starts a limit state. If that lasts 15 seconds,
          the listing venue pauses for five minutes. Test groups' bands are rounded to $0.05 (M).
        choices:
          - >-
            An order held at a band follows it back toward its limit. A stock listed on a venue with
            no auctions opens and reopens by the clock.

  - title: The router
    rules:
      - id: ROUTER-1
        title: Sweep
        standing: [M]
        example: router/larger_quote_first.yaml
        behaviour: >-
          The router sends one wave of IOC children to the protected quotes that it knows of, by
          price and then size, until the parent's shares run out. Each child has its quote's price
          and at most its size.
      - id: ROUTER-2
        title: Marks on children
        standing: [F, S]
        number: BZX 11.27(a)(7)(A)(i)
        example: router/marks_g3.yaml
        behaviour: >-
          In G3 a child is a Trade-at ISO when the wave takes all of every quote at its price or
          better. Any other child is an ordinary ISO (S). Venues mark their children the same way.
      - id: ROUTER-3
        title: Target
        standing: [M]
        example: router/target_joins.yaml
        behaviour: >-
          Shares left after the protected quotes are added to the child for `target`, which is then
          sent at the parent's limit in the same wave.
      - id: ROUTER-4
        title: Further waves
        standing: [M]
        example: router/day_parent_posts.yaml
        behaviour: >-
          The router waits up to a second for replies and the quote updates they cause, and sweeps
          again while it can. It then cancels an IOC parent, or posts a Day parent on `target` as a
          Day ISO.
        choices:
          - >-
            A Day parent without a `target` posts on the cluster's first venue that has a book.
      - id: ROUTER-5
        title: Block
        standing: [M]
        example: router/block_by_value.yaml
        behaviour: >-
          `strategy: block` clears only the quotes better than the limit, and sends the rest to
          `target`. It falls back to a sweep if that rest is below Block Size, and rejects a parent
          that is.

  - title: Order handling
    introduction: >-
      These ids are nmsim's own, and stand for no regulation.
    rules:
      - id: ORDER-1
        title: Contradictory terms
        standing: [M]
        example: orders/contradictions.yaml
        behaviour: >-
          An order is rejected if no venue could follow it, such as a limit order without a price or
          a hidden order with `display_qty`.
      - id: ORDER-2
        title: Not offered
        standing: [M]
        example: orders/not_offered.yaml
        behaviour: >-
          An order is rejected if it uses something that the venue lacks. See [which order type,
          where](order-types.md).
      - id: ORDER-3
        title: Duplicate, unknown or late
        standing: [M]
        example: orders/too_late.yaml
        behaviour: >-
          A reused id, or a cancel or replace of an order that is not open, is refused and changes
          nothing.
      - id: ORDER-4
        title: Cancelled on request
        standing: [M]
        example: orders/cancelled.yaml
        behaviour: >-
          Shares on the book are cancelled at once, and routed shares when they return.
      - id: ORDER-5
        title: May not rest
        standing: [M]
        example: orders/cancelled.yaml
        behaviour: >-
          What is left of an IOC or market order, or of any order on a quote-only venue, is
          cancelled.
      - id: ORDER-6
        title: Regulatory halt
        standing: [M]
        example: orders/halt.yaml
        behaviour: >-
          Nothing trades from `halt` until `resume`, when the listing venue reopens the stock.
        choices:
          - >-
            In a halt or pause, resting orders keep their places and their quotes, and are re-priced
            when it ends. The BATS venues and the router reject new orders; the NYSE queues them for
            its auction.

  - title: Editions
    introduction: >-
      The default edition, `pilot-2016`, is everything above. An edition or switch is set in a
      scenario's head, in the cluster file or on the command line.
    rules:
      - id: nms-2026
        title: "`edition: nms-2026`"
        standing: [S]
        example: editions/no_pilot.yaml
        behaviour: >-
          Pilot groups are ignored. The round lot goes by the previous close: 100 up to $250, 40 up
          to $1,000, 10 up to $10,000, and 1 above. Bands double only from 15:35, for tier 1 and for
          stocks at $3.00 or less.
      - id: half_penny
        title: "`half_penny: [ABC]`"
        standing: [S]
        example: editions/half_penny.yaml
        behaviour: >-
          The listed symbols have a $0.005 tick from $1.00 up. Adopted in 2024, and not yet in
          force.
      - id: order_protection
        title: "`order_protection: false`"
        standing: [S]
        example: editions/no_order_protection.yaml
        behaviour: >-
          Turns off NMS-3 and NMS-4, as proposed in 2026.

appendix: |
  ## Off-exchange trades

  Some exceptions arise from no order on these venues. A broker reports such a trade straight to the
  SIP, with a `report` step or `Market.report`, and it prints with the venue `TRF`:

  ```yaml
  - report: {qty: 100, price: 10.02, exception: negotiated}
  ```

  | `exception` | Flagged exempt from NMS-3 | Sets the last sale |
  | --- | --- | --- |
  | none | no | yes |
  | `negotiated` | no | no |
  | `benchmark` | yes | no |
  | `stopped` | yes | no |
  | `non_regular_way` | yes | no |
  | `fractional` | no | yes |
  | `error_correction` | no | no |

  The SIP prints a report as it is given, lawful or not. One that sets the last sale counts toward
  the bands' reference price and can start the short-sale restriction. Sizes are whole shares, so
  `fractional` is only a label.
