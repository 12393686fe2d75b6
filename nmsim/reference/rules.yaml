# The rule catalogue. After a change, run `python -m nmsim.reference docs`.

introduction: |
  Every rejected, cancelled or re-priced order carries one of the rule ids on this page. The
  [glossary](glossary.md) explains the terms. Each rule links to a scenario that triggers it, and
  the same folders hold more scenarios for other clauses, venues and groups. You can run one
  scenario or all of them:

  ```sh
  nmsim run nmsim/reference/examples/trade_at/ordinary_iso.yaml
  nmsim run nmsim/reference/examples
  ```

  ```output
  ok   nmsim/reference/examples/trade_at/ordinary_iso.yaml
  1 passed, 0 failed
  ...
  ... passed, 0 failed
  ```

  A rule's standing tells you where the rule comes from, and so how far to trust it. A rule with
  several letters has clauses from different sources, and a letter in brackets in the text gives
  the standing of that clause. The official rule number is blank where it could not be checked.

  | Standing | Meaning |
  | --- | --- |
  | F | Stated in one of these SEC filings: SR-BATS-2014-041, SR-BatsBZX-2016-16, SR-BatsBZX-2016-29, SR-BatsEDGA-2016-15 or SR-NYSE-2016-62 |
  | S | Taken from another public source, such as a regulation, specification or fee schedule. Some of these are later than 2016 |
  | U | Unverified, but believed to be the rule in 2016 |
  | M | A modelling choice |

  Where a rule is described for buy orders, the mirror image applies to sell orders, and vice versa.
  An "away" quote is another venue's quote. The four pilot groups are the control group C and the
  test groups G1, G2 and G3. "Plan" in a rule number means the Tick Size Pilot Plan.

  NMS-3, NMS-9, PILOT-2, PILOT-3 and SIP-5 take precedence over any venue's own rules. If they
  forbid a trade with a resting order, that order is skipped. If they block an incoming order, it is
  routed, re-priced or cancelled, depending on its instructions.

families:
  - title: Every equity venue
    rules:
      - id: NMS-1
        title: Price increments
        standing: [S]
        number: Reg NMS Rule 612
        example: nms/increments.yaml
        behaviour: >-
          The tick is $0.01 for prices of $1.00 and above, and $0.0001 for lower prices. An order or
          replace whose price is not a multiple of the tick is rejected.
      - id: NMS-2
        title: Protected quotes
        standing: [U]
        example: nms/protected_quote.yaml
        behaviour: >-
          A venue's protected quote is the best price at which its displayed shares add up to at
          least a round lot. The quoted size is rounded down to whole round lots. A round lot is 100
          shares unless the symbol sets `round_lot`. Hidden and reserve shares do not count. SIP-2
          says which quotes are published without being protected.
      - id: NMS-3
        title: Order protection
        standing: [S]
        number: Reg NMS Rule 611
        example: nms/trade_through_bzx.yaml
        behaviour: >-
          In regular hours, a venue does not trade at a price that is worse, for either the buyer or
          the seller, than an away protected quote. The exceptions are ISOs, quotes for whose full
          size the venue has routed orders, crossed markets, self-help, auctions, and off-exchange
          reports marked as benchmark, stopped or non-regular-way.
        choices:
          - >-
            A venue uses the NBBO that it knew when an order arrived until it has finished matching
            that order.
      - id: NMS-4
        title: No locking or crossing
        standing: [S]
        number: Reg NMS Rule 610(d)
        example: nms/locking.yaml
        behaviour: >-
          A venue does not newly display an order at a price that locks or crosses an away protected
          quote, unless the order is a Day ISO. The market can still become locked because of
          latency.
        choices:
          - >-
            Refilling a reserve order counts as a new display. If an away quote has locked or
            crossed the order in the meantime, the order slides; on the NYSE, it is routed or
            cancelled.
          - >-
            The rule also applies outside regular hours. An order that is already displayed keeps
            its price when an away quote locks it.
      - id: NMS-5
        title: Intermarket sweep orders
        standing: [S]
        example: nms/iso_walks_the_book.yaml
        behaviour: >-
          With `iso: iso`, the sender declares that it has swept every protected quote better than
          the order's limit. On a Day order, the declaration also covers quotes at the limit. The
          venue trusts the declaration and does not route the order.
        choices:
          - >-
            Replacing an ISO does not renew the declaration.
      - id: NMS-6
        title: Self-help
        standing: [S, M]
        example: nms/self_help.yaml
        behaviour: >-
          If a venue or the router gets no answer to an IOC child order within one second, it
          ignores the silent venue's quotes until that venue next answers.
        choices:
          - >-
            A single unanswered child is enough. A venue that is `down` keeps the messages sent to
            it and answers them when it is `up` again. It then rejects any child whose sender has
            stopped waiting.
      - id: NMS-7
        title: Quotes already routed for
        standing: [S]
        example: nms/routed_quote_is_disregarded.yaml
        behaviour: >-
          After a venue or the router sends orders for the full size of a quote, it treats that
          quote as gone until the quoting venue quotes again, for at most one second.
        choices:
          - >-
            A reply to the order does not end this period. The sender waits for the quote update
            that the reply announces. If reserve shares refill the quote, posting the rest of the
            sender's order can lock the market.
      - id: NMS-8
        title: Flickering quotes
        standing: [M]
        example: nms/flickering_quote.yaml
        behaviour: >-
          Venues honour a quote from the moment they receive it. They do not use the exception that
          allows trading through a quote whose venue showed a worse price within the last second.
      - id: NMS-9
        title: Short-sale restriction
        standing: [S]
        number: Reg SHO Rule 201
        example: nms/short_sale_bzx.yaml
        behaviour: >-
          A last sale (SIP-3) that is 10% or more below the listing venue's previous close restricts
          `sell_short` orders until the end of the next trading day. A restricted order may trade or
          be displayed only above the national best bid (NBB), unless it was already displayed above
          the NBB before the bid rose. A Day limit order is re-priced to one tick above the NBB, and
          the unfilled part of an IOC or market order is cancelled. `sell_short_exempt` orders are
          not restricted.
        choices:
          - >-
            When the NBB falls, a re-priced order follows it down toward the order's limit.
      - id: NMS-10
        title: Trade price, replaces and minimums
        standing: [S, M]
        example: nms/fill_or_kill.yaml
        behaviour: >-
          A trade takes place at the resting order's ranked price. A replaced order keeps its place
          in the queue only if the sole change is a smaller size. `tif: fok` and `min_qty` count
          only the shares that the other rules allow the order to take.
        choices:
          - >-
            A replace keeps the order's instructions. FOK and minimum-quantity orders do not route.
          - >-
            While some of an order's shares are routed away, a replace may not make the price less
            aggressive, or make the size smaller than the routed shares plus the filled shares.
          - >-
            For an order that will be displayed, `min_qty` applies only when the order takes
            liquidity. Once displayed, the order trades in any size.
      - id: NMS-11
        title: Hours and the calendar
        standing: [S, U]
        example: nms/hours.yaml
        behaviour: >-
          Regular hours are 09:30 to 16:00. The NYSE and BZX Options trade in those hours, and BZX
          and EDGA from 08:00 to 17:00 (U). Day orders expire at the close of regular hours. At
          weekends and on the NYSE's holidays, every venue and the router reject orders. On a day
          that closes early, usually at 13:00, the closing auction and every time from 15:35 onward
          move with the close. The dates come from the `holidays` library (S), and cover 1971 to
          2090; `make calendar` renews them.
        choices:
          - >-
            A closed venue rejects orders, except that the NYSE keeps them for that day's opening. A
            Day order entered after the close lasts until its venue closes. A quote-only venue fills
            orders on a trading day until 20:00, or 16:00 for options; both move with an early close.
          - >-
            The early session from 07:00 on BZX and EDGA is not modelled.
          - >-
            On a day that closes early, the after-hours session on BZX and EDGA is assumed to end as
            much earlier as the close does: at 14:00 after a 13:00 close.
          - >-
            A scenario or a `Market` that starts on a closed day trades on that day, with the usual
            hours. A replay does not.
      - id: NMS-12
        title: Routing
        standing: [U]
        example: nms/routing_bzx.yaml
        behaviour: >-
          An order with `route: true` is handled one price at a time. At each price it first takes
          the venue's own shares, and then the venue sends IOC child orders to the away quotes that
          block it. Shares that come back unfilled are treated as newly arrived.
        choices:
          - >-
            The rest of the order is posted without waiting for replies to the children.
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
          In G1, G2 and G3, every limit price must be a multiple of $0.05, even on a midpoint order.
          So must a peg's offset (U). Group C follows NMS-1, and RPI orders follow NYSE-5.
      - id: PILOT-2
        title: Trading increment
        standing: [F, S]
        number: Plan VI(B) to (D)
        example: pilot/half_tick_passed_over_g2.yaml
        behaviour: >-
          In G2 and G3, every trade price must be a multiple of $0.05. The exceptions are midpoint
          trades, retail orders that get a price improvement of at least $0.005 (S), and negotiated
          trades. G1 has no such restriction.
      - id: PILOT-3
        title: Trade-at
        standing: [F]
        number: Plan VI(D); BZX 11.27(a)(6)(D); NYSE 67(e)(4)(A)
        example: trade_at/blocked_day_order_slides.yaml
        behaviour: >-
          In G3, during regular hours, a venue may not trade at the price of any away protected bid
          or offer unless an exception applies. That quote need not be the best in the market. The
          rule restricts the resting order as well as the incoming order.
      - id: PILOT-4
        title: Display exception
        standing: [F, U, M]
        example: trade_at/display_edga.yaml
        behaviour: >-
          A venue may trade shares that it was displaying at the protected price before the incoming
          order arrived (U). The exception does not cover reserve or hidden shares at that price.
        choices:
          - >-
            BZX's filing gives the exception only to a venue that displays a protected quote at that
            price. nmsim gives it to any displayed shares, even a lone odd lot, which is not a
            protected quote.
      - id: PILOT-5
        title: Trade-at ISO
        standing: [F, M]
        number: BZX 11.27(a)(7)(A)(i); NYSE 67(a)(1)(D)
        example: trade_at/trade_at_iso_passes_over.yaml
        behaviour: >-
          With `iso: trade_at`, the sender declares that it has swept every protected quote at or
          better than the order's limit, so the order may take hidden shares at those prices. The
          declaration covers only one side of the market. For a seller it covers bids, so the order
          still skips (M) a hidden bid that is ranked at the price of an away protected offer.
      - id: PILOT-6
        title: Ordinary ISO under Trade-at
        standing: [F, M]
        number: NYSE 67(f)(4)(B)
        example: trade_at/ordinary_iso.yaml
        behaviour: >-
          An ordinary ISO may take hidden shares at the price of a protected quote only if its limit
          is more aggressive than that price. The NYSE's filing states this rule, and nmsim applies
          it to the other venues too (M).
      - id: PILOT-7
        title: Routing under Trade-at
        standing: [F, U]
        number: NYSE 67(f)(4)(A)
        example: trade_at/route_without_waiting.yaml
        behaviour: >-
          At each price, a routable order that has no exception takes the venue's displayed shares
          and then routes to the away quotes. If its child orders cover the full size of those
          quotes, the order takes the venue's hidden shares immediately. This is unverified for BZX
          and EDGA.
      - id: PILOT-8
        title: Block Size
        standing: [F, U, M]
        number: NYSE 67(e)(4)(C)(iii)
        example: trade_at/block_by_value.yaml
        behaviour: >-
          An order that arrives with at least 5,000 shares or $100,000 of value (U) is exempt from
          Trade-at, but not from NMS-3. It stays exempt if the venue routes part of it. BZX and EDGA
          grant the exemption only if they can immediately fill either all of the order's remaining
          shares or a Block Size amount (M). Separate orders are not added together.
        choices:
          - >-
            A venue values an order at the price for which the order needs the exception. The router
            values an order at its limit.
      - id: PILOT-9
        title: Other Trade-at exceptions
        standing: [F, S, U]
        example: trade_at/off_exchange_reports.yaml
        behaviour: >-
          Trade-at does not apply to midpoint trades (F); to retail orders with price improvement,
          self-help, auctions and negotiated trades (S); or to crossed markets and stopped,
          non-regular-way, fractional and error-correction trades (U). See [off-exchange
          trades](#off-exchange-trades).
        choices:
          - >-
            A locked market is not an exception. In a locked market, only trades with a midpoint peg
            count as midpoint trades.
      - id: PILOT-10
        title: Closing below $1.00
        standing: [S]
        example: pilot/below_a_dollar_g2.yaml
        behaviour: >-
          A G1, G2 or G3 stock whose close (SIP-3) is below $1.00 moves to group C from then on.

  - title: BZX and EDGA
    rules:
      - id: BATS-1
        title: Priority
        standing: [F, U]
        number: BZX 11.12(a)(2)
        example: bats/priority.yaml
        behaviour: >-
          Orders at the best price trade first. Within a price, the sequence is displayed orders
          (F), hidden limit orders, hidden pegs, midpoint pegs, reserve shares, discretion, and
          supplemental pegs. Within each class, earlier orders trade first. After an incoming order
          has finished trading, a reserve order that displays less than a round lot is refilled and
          moves to the back of the queue. The NYSE refills in the same way.
        choices:
          - >-
            At its ranked price, a slid order trades after the orders displayed at that price and
            before hidden orders.
          - >-
            A refill changes only the order's place in the queue. The order still counts as resting
            at its price from before, so a refill does not make it take an order that came later.
      - id: BATS-2
        title: Market orders
        standing: [F]
        number: BZX 11.9(a)(2), 11.27(c)(1); EDGA 11.8(a)(7), 11.21(c)(1)
        example: bats/market_collar_g1.yaml
        behaviour: >-
          A market order does not trade through away quotes. It also trades no further than $0.50 or
          5%, whichever is greater, beyond the NBBO at its arrival. For the 5% test, the trade price
          is first rounded toward the NBBO to the quoting increment. Any unfilled shares are
          cancelled.
      - id: BATS-3
        title: Primary peg
        standing: [F, U]
        number: BZX 11.9(c)(8)
        example: pegs/no_chasing.yaml
        behaviour: >-
          The order's price is its own side of the NBBO (the bid, for a buy order) plus `offset`, up
          to its limit. Only a hidden primary peg may have a positive offset (U for EDGA). Pegs do
          not route, and they lose their time priority whenever their price changes.
        choices:
          - >-
            Primary pegs track the best non-pegged price on any venue, never each other.
          - >-
            A peg of any kind that has no price to track stays open and waits off the book.
      - id: BATS-4
        title: Market peg
        standing: [F]
        number: BZX 11.9(c)(8)(B)
        example: pegs/market_peg.yaml
        behaviour: >-
          The order's price is the opposite side of the NBBO (the offer, for a buy order) plus
          `offset`. A market peg is always hidden, and is rejected if it sets `hidden: false`.
      - id: BATS-5
        title: Midpoint peg
        standing: [F, U]
        number: BZX 11.9(c)(9)
        example: pegs/midpoint_needs_a_market.yaml
        behaviour: >-
          The order is hidden and priced at the midpoint, up to its limit. With `alt_peg`, it also
          goes no more than one tick inside its own side of the NBBO. The order waits off the book
          while the NBBO is one-sided or crossed (U).
      - id: BATS-6
        title: Market maker peg
        standing: [F, U]
        number: BZX 11.9(c)(16); EDGA 11.8(f), 11.21(c)(5)
        example: pegs/market_maker_repegs.yaml
        behaviour: >-
          The order is displayed a fixed percentage away from its own side of the NBBO, or from the
          last sale if that side is empty. Its price is rounded toward the market. The percentage
          (U) is 8% in tier 1 (20% before 09:45 and from 15:35), 28% in tier 2, and 30% in tier 2
          below $1.00. The order is re-priced when the distance has grown by 1.5 percentage points.
        choices:
          - >-
            The order is also re-priced when the market reaches its price. Before the day's first
            trade, the previous close serves as the last sale.
      - id: BATS-7
        title: Supplemental peg
        standing: [F]
        number: BZX 11.9(c)(19); EDGA 11.8(g)
        example: pegs/supplemental_g1.yaml
        behaviour: >-
          The order is hidden and priced at its own side of the NBBO. It trades only with an
          incoming order that would otherwise be routed, and only if the supplemental pegs at that
          price can fill the incoming order completely.
      - id: BATS-8
        title: Discretionary order
        standing: [F, S]
        number: BZX 11.9(c)(10); EDGA 11.6(d)
        example: bats/discretion_limits.yaml
        behaviour: >-
          The order rests at `price`, but is willing to trade at prices as far as `discretion`. It
          uses only as much discretion as is needed to trade with the other order.
      - id: BATS-9
        title: Display-price sliding
        standing: [F, S, M]
        number: BZX 11.9(g)(1)
        example: sliding/price_adjust.yaml
        behaviour: >-
          A displayed order that would lock or cross an away quote is ranked at that quote's price
          and displayed one tick less aggressively. `slide` sets what happens when the quote moves
          away. With `single`, the display moves once to the ranked price (M), and the order gets a
          new timestamp. With `multiple`, the order keeps moving toward its limit. `adjust` is like
          `single`, except that the order is always ranked at its displayed price. `cancel` cancels
          the order instead of sliding it. If an away quote locks a slid order's displayed price,
          the order is re-ranked at its displayed price.
      - id: BATS-10
        title: Hidden orders that would cross
        standing: [U]
        example: sliding/hidden_at_locking_price.yaml
        behaviour: >-
          A hidden order that would cross the best away quote on the opposite side is ranked at that
          quote's price.
        choices:
          - >-
            When that quote moves away, the order follows it toward the order's limit.
      - id: BATS-11
        title: Post Only
        standing: [F, U]
        number: BZX 11.9(c)(6)
        example: bats/locked_hidden_order.yaml
        behaviour: >-
          A Post Only order does not route. It takes liquidity only at prices below $1.00, or when
          the improvement on its limit price covers both the fee to remove and the lost rebate.
          Otherwise it is posted, even opposite a hidden or slid order at the same price. If it
          would lock a displayed order, it is cancelled instead (U). Once it has slid, it is
          re-ranked like any slid order, and stays on the book when a Post Only arrives opposite it
          (F).
      - id: BATS-12
        title: Half-tick trades
        standing: [F, U, M]
        number: BZX 11.9(g)(1)(E), 11.13(a)(4)(D)
        example: bats/locked_hidden_order.yaml
        behaviour: >-
          A slid or hidden (U) order cannot trade at its ranked price while the venue displays an
          order on the opposite side at that price. An incoming order with a more aggressive price
          trades with it half a tick away: a bid ranked at 10.05 buys at 10.045. That trade does not
          happen if PILOT-2 forbids its price (M).
        choices:
          - >-
            If the away quote moves away first, the slid order keeps its prices until the displayed
            order on the opposite side has also gone. The same holds under DIFF-7 and OPT-3. DIFF-8
            takes precedence over this choice.
          - >-
            The restriction stops incoming orders from bypassing displayed ones. A displayed order
            that is first in its queue bypasses nobody, so it may itself trade with the hidden order
            once no other rule forbids the trade.
      - id: BATS-13
        title: Partial Post Only at Limit
        standing: [F, S]
        number: BZX 11.9(c)(7)
        example: bats/partial_post_only.yaml
        behaviour: >-
          Only BZX offers this order. It takes all shares priced better than its limit. It takes
          shares at its limit only if it can take all of them using at most `max_remove_pct` percent
          of its remaining shares (S).
      - id: BATS-14
        title: Super Aggressive
        standing: [F, S]
        number: BZX 11.13(b)(4)(C)
        example: bats/super_aggressive_behind.yaml
        behaviour: >-
          When an away quote locks or crosses a resting order that has `route: super_aggressive`,
          the order routes to that quote (S). If the order is first in priority, it also trades, as
          the taker, with an incoming Post Only or Partial Post Only order that would lock it.
        choices:
          - >-
            Two such orders that lock each other on different venues would both route, miss each
            other, and repeat forever. To prevent this, an order stops routing for five minutes
            after several misses in a row: four on the cluster file's first venue, five on the
            second, and so on. The order that keeps trying then trades with the order that has
            stopped.
      - id: BATS-15
        title: Self-trade prevention
        standing: [S]
        example: bats/self_trade.yaml
        behaviour: >-
          When two orders that would trade both have `stp` and the same `mpid`, the incoming order's
          `stp` decides what is cancelled: `cancel_newest`, `cancel_oldest`, `cancel_both`,
          `cancel_smallest` or `decrement`. `decrement` cancels the smaller order and reduces the
          larger by the same number of shares. In the last two modes, orders of equal size are both
          cancelled.
      - id: BATS-16
        title: Fees
        standing: [S, U]
        example: bats/fees.yaml
        behaviour: >-
          Fees are set in the cluster file, and a negative fee is a rebate. The default fees to add
          and to remove liquidity, in dollars per share, are -0.0020 and 0.0030 on BZX (2017
          schedule), 0.0005 and -0.0002 on EDGA (2014 schedule), and -0.0014 and 0.00275 on the NYSE
          (U). On BZX Options they are -0.25 and 0.50 per contract (U).
      - id: BATS-17
        title: Stop and stop-limit orders
        standing: [U, M]
        example: bats/stop.yaml
        behaviour: >-
          A Day market or limit order with a `stop` price waits off the book. A consolidated last
          sale at or above that price elects a buy, and one at or below it elects a sell. The order
          then enters as a new arrival.
        choices:
          - >-
            Only a trade that sets the last sale elects, so an odd lot does not. It must reach the
            venue from the SIP after the order, and in regular hours. That holds for the venue's
            own trades too. An order that is elected in a halt enters when trading resumes.
          - >-
            Orders that one sale elects enter in the order in which they came. A replace cannot
            change the stop price.

  - title: Where BZX and EDGA differ
    introduction: >-
      BZX follows its rules as first proposed, in SR-BatsBZX-2016-29. That filing was amended before
      the SEC approved it (81 FR 62195), and nmsim does not have the amendment's text, so where BZX
      differs from EDGA its behaviour may never have been live. EDGA follows its approved amendment,
      SR-BatsEDGA-2016-15. A cluster file can [give either rulebook to any
      venue](../nmsim/reference/examples/differences/bzx_under_edga_rules.yaml).
    rules:
      - id: DIFF-1
        title: Market pegs
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(2)
        example: differences/market_peg_takes_g1.yaml
        behaviour: >-
          BZX rejects market pegs in G3. In G1 and G2, a market peg on BZX takes an incoming Post
          Only order that would lock it, as in BATS-14. EDGA rejects market pegs in all four pilot
          groups.
      - id: DIFF-2
        title: Alternative midpoint peg
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(3)
        example: differences/types_c.yaml
        behaviour: >-
          BZX rejects `alt_peg` in G1, G2 and G3. EDGA rejects it in all four pilot groups.
      - id: DIFF-3
        title: Discretionary orders
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(4)
        example: differences/types_g1.yaml
        behaviour: >-
          Both venues reject discretionary orders in all four pilot groups.
      - id: DIFF-4
        title: Supplemental pegs
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)(6)
        example: differences/types_g2.yaml
        behaviour: >-
          BZX rejects supplemental pegs in G3. EDGA rejects them in all four pilot groups.
      - id: DIFF-5
        title: Hidden orders beyond the midpoint
        standing: [F, M]
        number: BZX 11.27(c)
        example: differences/hidden_follows_midpoint.yaml
        behaviour: >-
          In G3, BZX ranks a hidden order at the midpoint if the order's limit is more aggressive
          than the midpoint. The order then follows the midpoint, up to its limit (M). EDGA applies
          only BATS-10.
      - id: DIFF-6
        title: Slid orders at the midpoint
        standing: [F, M]
        number: BZX 11.27(c); EDGA 11.21(c)
        example: differences/slid_midpoint_bzx.yaml
        behaviour: >-
          In G3, both venues rank a slid order at the midpoint. If there is no midpoint, or the
          midpoint is less aggressive than the order's displayed price, the order is ranked at its
          displayed price (M).
        choices:
          - >-
            The order's own displayed price is included when that midpoint is calculated.
      - id: DIFF-7
        title: A Post Only opposite a slid order
        standing: [F, M]
        number: EDGA 11.21(c)
        example: differences/post_only_edga_g1.yaml
        behaviour: >-
          In C, G1 and G2, when a Post Only order arrives at the ranked price of a slid order on the
          opposite side, EDGA posts it regardless of fees (M). EDGA then ranks the slid order at the
          midpoint for as long as any order is displayed at the locking price (M). BZX applies
          BATS-11 and BATS-12 instead.
      - id: DIFF-8
        title: Sliding onto a hidden order
        standing: [F]
        number: BZX 11.27(c); EDGA 11.21(c)
        example: differences/widening_bzx_g3.yaml
        behaviour: >-
          A slid order may be due to move to a price at which a hidden order rests on the opposite
          side. With `slide: single`, the slid order is then cancelled. With `slide: multiple`, it
          moves and may trade. BZX applies this rule in G3, and EDGA in all four pilot groups.

  - title: BZX Options
    rules:
      - id: OPT-1
        title: Ticks
        standing: [F, U]
        example: options/ticks_penny.yaml
        behaviour: >-
          In penny classes, the tick is $0.01 below $3.00 and $0.05 from $3.00 up. In other classes,
          those ticks are $0.05 and $0.10 (U). One contract is enough for a protected quote. Options
          are not in the pilot, and have no half-tick trades.
      - id: OPT-2
        title: Sliding and Post Only
        standing: [F]
        number: BZX 21.1(h), 21.1(d)(8)
        example: options/post_only_fee_test.yaml
        behaviour: >-
          BATS-9 and BATS-11 apply, except that a Post Only order must cover the fees before taking
          liquidity even at prices below $1.00.
      - id: OPT-3
        title: A Post Only opposite a slid order
        standing: [F]
        number: BZX 21.1(h)(5)
        example: options/one_cent_inside.yaml
        behaviour: >-
          A Post Only order that arrives at the ranked price of a slid order on the opposite side is
          posted. For as long as any order is displayed at that price, the slid order is ranked one
          cent less aggressively, even if that is off the tick. The slid order's displayed price
          does not change. This also holds if the slid order is itself Post Only.

  - title: NYSE
    introduction: >-
      These are the NYSE's rules from before it moved to its Pillar trading platform, with Rule 67
      as amended by SR-NYSE-2016-62.
    rules:
      - id: NYSE-1
        title: Parity
        standing: [S, U]
        example: nyse/wheel_with_odd_lots.yaml
        behaviour: >-
          At each price, displayed shares trade before hidden shares. Within each of these two
          classes, the participants take turns to trade one round lot. Each floor broker is a
          participant, the DMM is another, and all other orders together form one more, called the
          book. Turns go in order of arrival, and the next trade continues from where the last one
          stopped. A participant's own orders trade in time order.
        choices:
          - >-
            Displayed and hidden shares have separate rotations. Trading an odd lot does not use up
            a participant's turn.
      - id: NYSE-2
        title: Setter priority
        standing: [S, U]
        number: NYSE 72(a)(ii)
        example: nyse/setter_each_execution.yaml
        behaviour: >-
          An order is the setter if it displayed at least a round lot when its price became the
          NYSE's best, and all other displayed shares at that price, odd lots included, added up to
          less than a round lot. The setter receives 15% of each incoming order, rounded up to a
          round lot, before the rest is shared under NYSE-1.
        choices:
          - >-
            A reserve order stops being the setter when it refills.
      - id: NYSE-3
        title: Trade-at ISO
        standing: [F]
        number: NYSE 67(f)(1)
        example: nyse/trade_at_iso.yaml
        behaviour: >-
          The NYSE accepts a Trade-at ISO in any security, but only as an IOC order, with or without
          `min_qty`. A Trade-at ISO sent before the open joins the opening auction. A floor quote
          cannot be a Trade-at ISO, and Trade-at ISOs are rejected during a halt or pause.
      - id: NYSE-4
        title: Mid-Point Passive Liquidity
        standing: [F, U]
        number: NYSE 13(d)(1)(A), 67(f)(2)
        example: nyse/midpoint.yaml
        behaviour: >-
          A `midpoint_peg` on the NYSE trades only at the midpoint. It waits off the book while the
          midpoint is beyond its limit or outside the price bands, and while the market is locked or
          crossed (U).
      - id: NYSE-5
        title: Retail Price Improvement
        standing: [F, S, U]
        number: NYSE 67(f)(3)
        example: nyse/retail_g2.yaml
        behaviour: >-
          An `rpi` order is hidden, and is priced in steps of $0.001 ($0.005 in G2 and G3). It
          trades only with `retail` orders, and only while its price is better than the protected
          quote (S). A retail order does not rest. All its fills against RPI orders are at one
          price: the price of the last RPI order needed to fill it (U).
      - id: NYSE-6
        title: Order of execution in G3
        standing: [F, U]
        number: NYSE 67(f)(4)(A)
        example: nyse/held_market_orders.yaml
        behaviour: >-
          At each price, an incoming order trades first with displayed shares, then with away
          protected quotes, then with held market orders in time order, and last with hidden shares
          under NYSE-1. A Day market order is held, without being displayed, when a price band or
          NMS-9 stops it from trading (U).
        choices:
          - >-
            Outside G3, such a market order is cancelled. In G3, it is held whenever the band is
            nearer than its collar (NYSE-13), even if there were no shares to trade beyond the band.
      - id: NYSE-7
        title: ISOs in G3
        standing: [F]
        number: NYSE 67(f)(4)(B)
        example: nyse/day_iso.yaml
        behaviour: >-
          On arrival, a Day ISO has the same exception from Trade-at as a Trade-at ISO. An IOC ISO
          has only the exception in PILOT-6.
      - id: NYSE-8
        title: Resting hidden interest in G3
        standing: [F, M]
        number: NYSE 67(f)(4)(C)
        example: nyse/hidden_meets_an_away_offer.yaml
        behaviour: >-
          Hidden buy interest, which includes reserve shares and discretion, does not trade at the
          price of an away offer. It trades at the price of an away bid only if the incoming order
          is an ISO that qualifies under PILOT-5, PILOT-6 or NYSE-7, or has first routed to that
          bid. When an away offer locks or crosses hidden buy interest, a routable order routes, a
          peg moves to a lower price, and any other order is cancelled (M).
        choices:
          - >-
            When a reserve order or d-Quote is cancelled in this way, its displayed shares are
            cancelled too.
      - id: NYSE-9
        title: Cross Function
        standing: [F, S, U, M]
        number: NYSE 67(f)(4)(E), 76.10
        example: nyse/cross_terms.yaml
        behaviour: >-
          A `cross` trades immediately (M) if it is for at least 10,000 shares (S) or $200,000 (U),
          at a permitted price within the NBBO (S). Any other cross is rejected. No other NYSE order
          gets the Block Size exception.
      - id: NYSE-10
        title: Self-trade prevention
        standing: [F, S]
        number: NYSE 67(f)(4)(F)
        example: nyse/stpn_in_group_three.yaml
        behaviour: >-
          `cancel_newest` is the NYSE's STPN modifier, and `cancel_oldest` is its STPO modifier (S).
          In G3, an STPN order that meets a displayed order with the same MPID is cancelled, without
          routing or taking hidden shares.
        choices:
          - >-
            Before it is cancelled, the STPN order takes other firms' displayed shares at that
            price.
      - id: NYSE-11
        title: g-Quotes and Buy Minus/Zero Plus
        standing: [F, U]
        number: NYSE 67(f)(4)(G)
        example: nyse/group_three_refusals.yaml
        behaviour: >-
          Both are rejected in G3. In other stocks, a g-Quote trades after all other orders at its
          price. A `buy_minus_zero_plus` order pays no more than the last sale price, and its own
          fills count as sales (U).
      - id: NYSE-12
        title: d-Quotes
        standing: [F, U]
        number: NYSE 70.25(a)(ii), 67(f)(5)
        example: nyse/d_quote_c.yaml
        behaviour: >-
          Up to `discretion_qty` shares of a d-Quote may trade at prices between its own price and
          `discretion`, using as little discretion as needed (U). At those prices, the shares rank
          as hidden. In the four pilot groups, a buy order's discretion stays below the best away
          offer, and is suspended while an away bid is at or above the order's price.
      - id: NYSE-13
        title: Trading collar
        standing: [F, U, M]
        number: NYSE 1000(c)(i), 67(f)(2)
        example: nyse/collar_g2.yaml
        behaviour: >-
          An order trades and routes only within a set percentage of the NBBO at its arrival: 10%
          for prices up to $25, 5% up to $50, and 3% above that (U). The rest of the order is
          cancelled. For both buys and sells, the collar price is rounded down to the trading
          increment (M).
      - id: NYSE-14
        title: The NYSE's own bands
        standing: [F]
        number: NYSE 80C(a)(8)
        example: nyse/own_bands_g1.yaml
        behaviour: >-
          After an opening or reopening, and until it receives the SIP's price bands, the NYSE
          applies bands that it calculates itself. These are rounded to the nearest quoting
          increment.
      - id: NYSE-15
        title: Pre-opening indications
        standing: [F, U]
        number: NYSE 15(a), 67(f)(2)
        example: nyse/indication_g2.yaml
        behaviour: >-
          If a stock would open more than 5% away from its last close (U), the NYSE publishes an
          expected price range, on the quoting increment.
        choices:
          - >-
            The range extends one tick on each side of the expected opening price.
      - id: NYSE-16
        title: Auctions
        standing: [M]
        example: nyse/auction_most_volume.yaml
        behaviour: >-
          A formula replaces the DMM in the opening, reopening and closing auctions. It picks the
          price on the trading increment that trades the most shares. Ties go to the price with the
          smallest imbalance, and then to the price nearest the last sale.
        choices:
          - >-
            Orders are filled by price, then displayed before hidden, and then by time. Pegs and RPI
            orders do not take part.
      - id: NYSE-17
        title: Locking orders and pegging interest
        standing: [F, M]
        number: NYSE 13(f)(1)(A)
        example: nyse/pegging_interest.yaml
        behaviour: >-
          The NYSE does not slide orders. It cancels a non-routable Day order that would lock or
          cross an away quote (M). A `primary_peg` tracks the protected quote on its own side.
      - id: NYSE-18
        title: Market orders need a market
        standing: [S]
        number: NYSE 13(a)(1)(B)
        example: nyse/market_order_needs_a_market.yaml
        behaviour: >-
          While the NYSE is trading, it rejects a market order to buy if there is no national best
          offer, or if the NBBO is crossed. Market orders for an auction are not affected.

  - title: The SIP
    introduction: >-
      In a [replay](replay.md), what the recording says outranks what nmsim would work out. Recorded
      halts, pauses and resumptions are played as they happened, and nmsim declares no pause of its
      own. Recorded bands replace the computed ones for the rest of that day. Once the recording
      has stated a day's short-sale restriction, prices do not trigger one. A recorded halt ends at
      midnight, unless the next day's recording repeats it.
    rules:
      - id: SIP-1
        title: The tape
        standing: [S]
        example: sip/tape.yaml
        behaviour: >-
          For each symbol, the SIP publishes one sequence, numbered without gaps, of venue quotes,
          NBBOs, trades, bands, trading states and short-sale states. Quotes and trades carry both
          the venue's time and the SIP's time.
      - id: SIP-2
        title: The NBBO
        standing: [S]
        number: CQS 2.10a; UTP 3.0c
        example: sip/new_quote_loses_time.yaml
        behaviour: >-
          Each side of the NBBO shows one venue and that venue's size. The venue is chosen by best
          price, then largest size, and then oldest quote. Any update to a venue's quote resets the
          age of both its sides. The NBBO can be locked or crossed. It leaves out a bid above the
          upper band and an offer below the lower band, and tests standing quotes again whenever the
          bands move. A recorded quote's [condition](#quote-conditions) can leave a side out, or
          make it slow. A side that is left out is not protected. Nor is a slow side, although it is
          in the NBBO.
      - id: SIP-3
        title: Sale conditions, the last sale and the close
        standing: [S]
        number: CTS 2.11b; UTP 3.0c
        example: nms/iso_walks_the_book.yaml
        behaviour: >-
          A trade's [conditions](#sale-conditions) decide whether it sets the last sale. Only a
          trade that does so counts toward the bands' reference price or triggers NMS-9. A recorded
          trade keeps all its conditions. nmsim's own trades can carry `F` (sweep), `O` (opening),
          `5` (reopening), `6` (closing), `I` (odd lot), `T` (extended hours) and `X` (cross). A
          separate flag marks trades that are exempt from NMS-3. A day's close is the listing
          venue's official close, or else its closing auction's price, or else its last sale.
        choices:
          - >-
            If the listing venue has none of these, the close is the last sale on any venue.
      - id: SIP-4
        title: Price bands
        standing: [S]
        number: LULD Plan
        example: sip/reference_price.yaml
        behaviour: >-
          Bands apply in regular hours to any symbol that has a `prev_close`. If that close is above
          $3.00, each band is 5% from the reference price in tier 1, and 10% in tier 2. From $0.75
          to $3.00, the distance is 20%. Below $0.75, it is $0.15 or 75%, whichever is less. The
          distance doubles before 09:45 and in the last 25 minutes. Bands are rounded to whole
          cents. The day's first reference price is the listing venue's opening trade, or the
          previous close if that venue opens without a trade. The reference then follows the mean of
          the last five minutes' last sales (SIP-3), but changes only by at least 1% and at most
          once every 30 seconds.
        choices:
          - >-
            A market that starts during regular hours takes the previous close as its reference.
            After a pause, the reference is the reopening price or, if nothing traded, the band that
            was reached.
          - >-
            An auction that trades only an odd lot sets no reference, and the stock opens as if on
            quotes. An auction that is printed in parts is judged by its whole size.
          - >-
            If a recording has no opening trade that day, the listing venue's first trade or quote
            stands in for it. If there is neither by 09:35, the reference is the mean of the trades
            so far, or else the previous close. A reference taken from the previous close gives way
            to a recorded market that is beyond its bands.
      - id: SIP-5
        title: Limit states and pauses
        standing: [S, M]
        number: LULD Plan
        example: sip/pause_and_reopening.yaml
        behaviour: >-
          No trade takes place outside the bands, and an order priced beyond its band is re-priced
          to the band. A limit state begins when the best bid equals the upper band or the best
          offer equals the lower band, and the NBBO is not crossed. If the limit state lasts 15
          seconds, the listing venue pauses trading for five minutes. A pause that reaches the last
          ten minutes of regular hours lasts until the close. In the test groups, bands are rounded
          to $0.05 (M).
        choices:
          - >-
            When a band moves away, an order that was re-priced to it follows it toward the order's
            limit. A stock whose listing venue has no auctions simply opens and reopens at the
            scheduled time.
          - >-
            A stock that is paused at the close trades in the closing auction, and its after-hours
            session begins on time.

  - title: The router
    rules:
      - id: ROUTER-1
        title: Sweep
        standing: [M]
        example: router/larger_quote_first.yaml
        behaviour: >-
          The router sends a wave of simultaneous IOC child orders to the protected quotes that it
          knows about. It picks quotes by best price and then largest size, until it has used all
          the parent's shares. Each child has its quote's price, and at most its quote's size.
      - id: ROUTER-2
        title: Marks on children
        standing: [F, S]
        number: BZX 11.27(a)(7)(A)(i)
        example: router/marks_g3.yaml
        behaviour: >-
          In G3, a child order is marked as a Trade-at ISO if the wave takes the full size of every
          quote at the child's price or better. Any other child is an ordinary ISO (S). Venues mark
          the children that they route in the same way.
      - id: ROUTER-3
        title: Target
        standing: [M]
        example: router/target_joins.yaml
        behaviour: >-
          If the parent names a `target` venue, any shares left over after the protected quotes are
          added to the child for that venue. That child is sent in the same wave, at the parent's
          limit price.
      - id: ROUTER-4
        title: Further waves
        standing: [M]
        example: router/day_parent_posts.yaml
        behaviour: >-
          The router waits up to a second for the replies and for the quote updates that they cause.
          It then sends another wave, and repeats while there are quotes to take. Finally, it
          cancels the rest of an IOC parent, or posts the rest of a Day parent on `target`. The
          posted order is a Day ISO unless a protected quote within its limit remains.
        choices:
          - >-
            A [router of your own](routing-tests.md) chooses each wave's children, which go under
            this rule. The parent is cancelled if that router fails, or if 100 waves in a row fill
            nothing.
          - >-
            A Day parent without a `target` is posted on the first venue in the cluster file that
            has a book.
          - >-
            A reserve order can show a new quote after every wave. After 10,000 waves, the router
            cancels the rest of the parent. A venue likewise routes an order at most 10,000 times.
      - id: ROUTER-5
        title: Block
        standing: [M]
        example: router/block_by_value.yaml
        behaviour: >-
          With `strategy: block`, the router sweeps only the quotes better than the limit, and sends
          the remaining shares to `target`. If those remaining shares are below Block Size, the
          router does an ordinary sweep instead. If the parent itself is below Block Size, the
          router rejects it.

  - title: Order handling
    introduction: >-
      These ids are nmsim's own, and do not correspond to any regulation.
    rules:
      - id: ORDER-1
        title: Contradictory terms
        standing: [M]
        example: orders/contradictions.yaml
        behaviour: >-
          An order is rejected if its fields contradict each other, such as a limit order without a
          price or a hidden order with `display_qty`.
      - id: ORDER-2
        title: Not offered
        standing: [M]
        example: orders/not_offered.yaml
        behaviour: >-
          An order is rejected if it uses a type or instruction that the venue does not offer. See
          [which order type, where](order-types.md).
      - id: ORDER-3
        title: Duplicate, unknown or late
        standing: [M]
        example: orders/too_late.yaml
        behaviour: >-
          An order with an id that is already used is refused. So is a cancel or replace of an order
          that is not open. A refused request changes nothing.
      - id: ORDER-4
        title: Cancelled on request
        standing: [M]
        example: orders/cancelled.yaml
        behaviour: >-
          When the user cancels an order, its shares on the book are cancelled immediately. Shares
          that are routed away are cancelled when they return.
      - id: ORDER-5
        title: May not rest
        standing: [M]
        example: orders/cancelled.yaml
        behaviour: >-
          The unfilled part of an IOC or market order is cancelled. So is the unfilled part of any
          order on a quote-only venue.
      - id: ORDER-6
        title: Regulatory halt
        standing: [M]
        example: orders/halt.yaml
        behaviour: >-
          Nothing trades from a `halt` step until a `resume` step, when the listing venue reopens
          the stock.
        choices:
          - >-
            During a halt or pause, resting orders keep their places in the queue and stay quoted.
            They are re-priced when trading resumes. The BATS venues and the router reject new
            orders, and the NYSE queues them for its reopening auction.

  - title: Editions
    introduction: >-
      The default edition, `pilot-2016`, consists of all the rules above. You can choose the other
      edition, or either switch below, at the top of a scenario file, in the cluster file or on the
      command line.
    rules:
      - id: nms-2026
        title: "`edition: nms-2026`"
        standing: [S]
        example: editions/no_pilot.yaml
        behaviour: >-
          Pilot groups are ignored. The round lot depends on `prev_close`: 100 shares up to $250, 40
          up to $1,000, 10 up to $10,000, and 1 above that. Price bands double only in the last 25
          minutes, and only for tier 1 stocks and stocks at $3.00 or less.
        choices:
          - >-
            The real round lot is set twice a year, from a month's average close. nmsim sets it
            once, from the first day's `prev_close`, and keeps it for the whole run.
      - id: half_penny
        title: "`half_penny: [ABC]`"
        standing: [S]
        example: editions/half_penny.yaml
        behaviour: >-
          The listed symbols have a $0.005 tick at prices of $1.00 and above. The SEC adopted this
          tick in 2024, but it is not yet in force.
      - id: order_protection
        title: "`order_protection: false`"
        standing: [S]
        example: editions/no_order_protection.yaml
        behaviour: >-
          This setting turns off NMS-3 and NMS-4, a change that was proposed in 2026.

conditions:
  sales_introduction: |
    There are two SIPs, and a code can mean different things on each. Nasdaq's stocks are on UTP.
    Other stocks' trades are on CTS, and their quotes on CQS. This table follows "Sale Condition" in
    the CTS Pillar Output Specification 2.11b, and section 3.14 of the UTP Data Feed Services
    Specification 3.0c. nmsim applies these editions to recordings of any date.

    A trade with no condition sets the last sale. Of several conditions, the strictest holds. "If
    first" means only if the day has no last sale yet. "If same venue" also allows a trade from the
    last sale's venue or from the listing venue. A row that is "not a trade" only restates a price:
    it adds no volume, and becomes an `official_open` or `official_close` notice.
  sales:
    "0": Not assigned
    "1": Stopped stock (UTP)
    "2": Not assigned
    "3": Not assigned
    "4": Derivatively priced
    "5": Reopening trade
    "6": Closing trade
    "7": Qualified contingent trade
    "8": Reserved
    "9": Corrected close
    A: Acquisition (UTP)
    B: Average price on CTS; bunched on UTP
    C: Cash settlement
    D: Distribution (UTP)
    E: Automatic execution (CTS)
    F: Intermarket sweep
    G: Bunched, and reported late (UTP)
    H: Price variation
    I: Odd lot
    J: Not assigned
    K: Rule 127 or Rule 155 trade
    L: Reported late, but in sequence
    M: A venue's official close
    "N": Next-day settlement
    O: Opening trade
    P: Prior reference price
    Q: A venue's official open
    R: Seller's option
    S: Split trade (UTP)
    T: Extended hours
    U: Extended hours, out of sequence
    V: Contingent trade
    W: Average price (UTP)
    X: Cross
    "Y": Yellow flag (UTP)
    Z: Out of sequence
  quotes_introduction: |
    This table follows "Quote Condition" and Appendix G in the CQS Pillar Output Specification
    2.10a, and section 3.3 of the UTP specification. A slow side is in the NBBO, but may be traded
    through. A side that is left out still replaces the venue's earlier quote. A blank cell means
    that the SIP has no such code, and a quote with an unknown code is left out.
  quotes:
    "4": Intraday auction
    A: Slow offer
    B: Slow bid
    C: Closing
    E: The bid is a gap quote, or at a liquidity replenishment point
    F: As `E` for the offer, on CQS; fast trading on UTP
    H: Slow bid and offer
    I: Order imbalance
    L: Closed
    "N": Not firm
    O: Opening
    R: Regular
    U: Slow on both sides, and not firm
    W: On the slow list
    X: Order influx
    "Y": One-sided
    Z: No open, or no resumption

appendix: |
  ## Off-exchange trades

  Some exceptions apply only to trades made off the exchanges, so no order can produce them. To
  report such a trade straight to the SIP, as a broker would, use a `report` step or
  `Market.report`. The SIP publishes the trade with the venue `TRF`:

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

  The SIP publishes a report as given, whether or not the trade was lawful. A report that sets the
  last sale counts toward the bands' reference price, and can trigger the short-sale restriction.
  An odd lot, or a report outside regular hours, never sets it. Sizes are always whole shares, so
  `fractional` is only a label.
