<!-- A small car configurator, written for this project. -->
<instance format="XCSP3" type="CSP">
  <variables>
    <var id="body" type="symbolic"> hatchback estate coupe van </var>
    <var id="engine" type="symbolic"> petrol diesel hybrid electric </var>
    <var id="gearbox" type="symbolic"> manual automatic direct </var>
    <var id="drive" type="symbolic"> front rear all </var>
    <var id="trim" type="symbolic"> base comfort sport </var>
    <var id="roof" type="symbolic"> steel glass rails </var>
    <var id="towbar" type="symbolic"> no yes </var>
    <var id="seats"> 2 4 5 7 </var>
    <var id="wheels"> 16..19 </var>
  </variables>
  <constraints>
    <extension id="powertrain">
      <list> engine gearbox drive </list>
      <supports>
        (petrol,manual,front)(petrol,manual,rear)(petrol,automatic,front)(petrol,automatic,all)
        (diesel,manual,front)(diesel,automatic,all)(hybrid,automatic,front)(hybrid,automatic,all)
        (electric,direct,front)(electric,direct,rear)(electric,direct,all)
      </supports>
    </extension>
    <extension id="platform">
      <list> body engine drive </list>
      <supports>
        (hatchback,petrol,front)(hatchback,hybrid,front)(hatchback,electric,front)
        (estate,petrol,all)(estate,diesel,*)(estate,hybrid,*)(estate,electric,all)
        (coupe,petrol,rear)(coupe,electric,rear)(van,diesel,front)(van,diesel,all)(van,electric,front)
      </supports>
    </extension>
    <extension id="cabin">
      <list> body seats roof </list>
      <supports>
        (hatchback,5,steel)(hatchback,5,glass)(estate,5,*)(estate,7,rails)
        (coupe,2,steel)(coupe,4,glass)(van,2,steel)(van,7,rails)
      </supports>
    </extension>
    <extension id="range">
      <list> body trim wheels </list>
      <supports>
        (hatchback,base,16)(hatchback,comfort,17)(hatchback,sport,18)(estate,comfort,17)(estate,comfort,18)
        (estate,sport,19)(coupe,sport,18)(coupe,sport,19)(van,base,16)(van,comfort,17)
      </supports>
    </extension>
    <extension id="battery">
      <list> engine seats </list>
      <conflicts> (electric,7)(hybrid,7) </conflicts>
    </extension>
    <extension id="towing">
      <list> towbar engine drive </list>
      <supports> (no,*,*)(yes,diesel,*)(yes,petrol,all)(yes,hybrid,all)(yes,electric,all) </supports>
    </extension>
    <extension id="styling">
      <list> trim roof towbar </list>
      <conflicts> (base,glass,*)(sport,rails,*)(sport,*,yes) </conflicts>
    </extension>
    <intension id="load"> imp(ge(seats,7),le(wheels,17)) </intension>
  </constraints>
</instance>
